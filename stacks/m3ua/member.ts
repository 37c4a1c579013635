import type { Timer } from '../../base/clock.js';
import { StateMachine } from '../../base/state-machine.js';
import type { WireMessage } from '../../base/tap.js';
import type { MtpPath, MtpTransfer } from '../mtp/service.js';
import type { ApplicationServer } from './application-server.js';
import type { AsState } from './as-state.js';
import type { M3uaMessage } from './codec.js';
import type { DataScope } from './data.js';
import type { LinkHost } from './hosts.js';
import type { Link } from './link.js';
import { REGISTRATION_STATUSES, type Status, type TrafficMode } from './parameters.js';

type State = 'down' | 'registering' | 'inactive' | 'active' | 'standby';
type Event = 'up' | 'down' | 'registered' | 'ASPAC_ACK' | 'ASPIA_ACK' | 'displaced' | 'needed';

/** What a gateway has told us of a destination that is not simply available. */
export interface Trouble {
  state: 'available' | 'restricted' | 'unavailable';
  congestion: number;
  /** It has been audited, and no SCON has come since. */
  doubted: boolean;
}

const request = (member: Member): void => member.request();

/** RFC 4666 §4.3.1, at the ASP, for one application server. It strives to be active, unless another has taken over. */
const machine = new StateMachine<Member, State, Record<Event, undefined>>({
  name: 'ASP in its AS',
  states: {
    down: {
      enter: (member) => member.forget(),
      on: {
        up: {
          to: {
            oneOf: ['registering', 'inactive'],
            choose: ({ server }) => (server.options.routingKey ? 'registering' : 'inactive'),
          },
          run: request,
        },
      },
    },
    registering: {
      timer: 'ack',
      timeout: { to: 'registering', run: request },
      on: { registered: { to: 'inactive', run: request } },
    },
    inactive: { timer: 'ack', timeout: { to: 'inactive', run: request }, on: { ASPAC_ACK: { to: 'active' } } },
    active: { on: { ASPIA_ACK: { to: 'inactive' }, displaced: { to: 'standby' } } },
    standby: { on: { needed: { to: 'inactive', run: request } } },
  },
  always: { down: { to: 'down' } },
});

const OBSTACLES = {
  down: 'waiting for ASPUP_ACK',
  registering: 'waiting for its routing key to be registered',
  inactive: 'waiting for ASPAC_ACK',
  standby: 'another ASP has taken over',
} as const;

const listed = (context: number | undefined): number[] | undefined => (context === undefined ? undefined : [context]);

/** One link's part in one application server. It is the `MtpPath` of the messages that it receives. */
export class Member implements MtpPath {
  /** Our own state, where we are the ASP. */
  state: State = 'down';
  stateTimer: Timer | undefined = undefined;
  /** The peer's state, where it is the ASP. */
  remote: 'down' | 'inactive' | 'active' = 'down';
  /** What the peer's ASPAC asked for, or found in force. */
  askedMode: TrafficMode | undefined = undefined;
  /** Whether it takes our traffic. Its application server keeps this true. */
  carries = false;
  /** The routing contexts of our ASPAC and of the peer's. */
  context: number | undefined;
  peerContext: number | undefined;
  /** The local identifier of the routing key that we register. */
  keyId = -1;
  /** What our DATA carries. */
  readonly outbound: DataScope;
  readonly troubles = new Map<number, Trouble>();
  /** What a gateway has lately told this ASP about DATA that it could not pass on. */
  readonly complaints = { since: -Infinity, about: new Set<string>() };
  readonly environment: LinkHost;
  private readonly group: AsState | undefined;
  private auditTimer: Timer | undefined = undefined;

  constructor(
    readonly link: Link,
    readonly server: ApplicationServer,
  ) {
    const { routingContext, peerRoutingContext, networkAppearance, mirrors } = server.options;
    this.environment = link.environment;
    this.context = routingContext;
    this.peerContext = peerRoutingContext ?? routingContext;
    this.outbound = { routingContext: this.peerContext, networkAppearance: mirrors ? undefined : networkAppearance };
    this.group = link.sgp && server.groupForMember();
  }

  /** Whether every side that the link has is active. */
  get ready(): boolean {
    const { asp, sgp } = this.link;
    return (!asp || this.state === 'active') && (!sgp || this.remote === 'active');
  }

  /** Why it carries no traffic, when it does not. */
  get obstacle(): string {
    const { asp, lastError } = this.link;
    const theirs = `waiting for ${this.remote === 'down' ? 'ASPUP' : 'ASPAC'}`;
    const what = asp && asp.state !== 'idle' && this.state !== 'active' ? OBSTACLES[this.state] : theirs;
    return lastError ? `${what}; ${lastError}` : what;
  }

  arriving(): WireMessage {
    return this.link.arriving();
  }

  transfer(transfer: MtpTransfer): void {
    this.link.transfer(transfer, this.outbound);
  }

  /** Gives false when the state allows no DATA. */
  admit(scope: DataScope): boolean {
    // At an ASP, DATA can overtake ASPAC_ACK on another stream, and trail a take-over.
    if (this.remote !== 'active') return this.state !== 'down';
    if (this.server.options.mirrors) {
      this.outbound.routingContext = scope.routingContext;
      this.outbound.networkAppearance = scope.networkAppearance;
    }
    return true;
  }

  reaches(dpc: number): boolean {
    return this.troubles.size === 0 || this.troubles.get(dpc)?.state !== 'unavailable';
  }

  /** Whether a message with these routing contexts is meant for it. */
  isAmong(contexts: readonly number[] | undefined): boolean {
    return !contexts || this.context === undefined || contexts.includes(this.context);
  }

  /** Sends a network management message within its application server. */
  tell({ type, ...parameters }: M3uaMessage): void {
    const { networkAppearance, routingContext } = this.outbound;
    this.link.send({ type, networkAppearance, routingContext: listed(routingContext), ...parameters });
  }

  auditLater(): void {
    const { clock, core, timers } = this.environment;
    this.auditTimer ??= clock.timer(() => core.audit(this));
    if (this.troubles.size === 0) this.auditTimer.stop();
    else if (!this.auditTimer.running) this.auditTimer.start(timers.audit);
  }

  forget(): void {
    this.troubles.clear();
    this.auditTimer?.stop();
  }

  /** Applies an event to our own state. One that the state has no use for is a duplicate, or is meant for another. */
  on(event: Event): void {
    if (!machine.allows(this, event)) return;
    machine.dispatch(this, event, undefined);
    this.server.refresh();
  }

  request(): void {
    const { trafficMode, routingKey, networkAppearance } = this.server.options;
    if (this.state !== 'registering') {
      return this.link.send({ type: 'ASPAC', trafficMode, routingContext: listed(this.context) });
    }
    if (this.keyId < 0) this.keyId = this.link.asp!.nextKeyId();
    const { dpc, opcs, sis } = routingKey!;
    const key = {
      localRoutingKeyId: this.keyId,
      routingContext: listed(this.server.options.routingContext),
      trafficMode,
      destinationPointCode: { mask: 0, pointCode: dpc },
      networkAppearance,
      serviceIndicators: sis?.length ? [...sis] : undefined,
      originatingPointCodes: opcs?.length ? opcs.map((pointCode) => ({ mask: 0, pointCode })) : undefined,
    };
    this.link.send({ type: 'REG_REQ', routingKeys: [key] });
  }

  onRegistration(code: number | undefined, context: number | undefined): void {
    if (this.state !== 'registering') return;
    const status = REGISTRATION_STATUSES[code ?? 1] ?? code;
    if ((status === 'registered' || status === 'alreadyRegistered') && context !== undefined) {
      this.context = this.peerContext = this.outbound.routingContext = context;
      this.link.lastError = undefined;
      this.on('registered');
    } else {
      this.link.lastError = `the peer refused the routing key: ${status}`;
    }
  }

  /** Call it once the peer has its acknowledgement. */
  setRemote(state: Member['remote']): void {
    const starts = state === 'active' && this.remote !== 'active';
    this.remote = state;
    this.group!.update(this);
    this.server.refresh();
    if (starts && this.server.options.gateway) this.environment.core.onGatewayAsp(this);
  }

  /** `about` is the ASP that the news is of. */
  notify(status: Status, about: Member = this): void {
    const { aspIdentifier } = about.link.sgp!;
    this.link.send({ type: 'NTFY', status, aspIdentifier, routingContext: listed(this.outbound.routingContext) });
  }

  /** Tells the peer that the link no longer serves this application server. */
  withdraw(): void {
    const { link, state } = this;
    if (this.remote === 'active') link.send({ type: 'ASPIA_ACK', routingContext: listed(this.peerContext) });
    if (state === 'down' || state === 'registering') return;
    const routingContext = listed(this.context);
    link.send({ type: 'ASPIA', routingContext });
    if (this.server.options.routingKey) link.send({ type: 'DEREG_REQ', routingContext });
  }

  end(): void {
    const { server, group, link } = this;
    const [wasActive, failed] = [this.state === 'active', link.closed && this.remote !== 'down'];
    machine.enter(this, 'down');
    this.remote = 'down';
    this.carries = false;
    server.members.delete(this);
    group?.update(this);
    if (server.options.separate) group?.dissolve();
    if (failed && server.options.gateway) for (const other of group!.members) other.notify('aspFailure', this);
    server.refresh();
    // The peer may be slower than we are to notice that our active ASP has gone.
    if (wasActive && server.active.length === 0) for (const other of server.members) other.on('needed');
  }
}
