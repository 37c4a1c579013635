import type { Timer } from '../../base/clock.js';
import { StateMachine } from '../../base/state-machine.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import type { LinkHost } from './hosts.js';
import type { Link } from './link.js';
import type { Member } from './member.js';

type State = 'down' | 'up' | 'closed';
type Events = Record<M3uaType, M3uaMessage>;

/** How many routing contexts an ERR quotes. */
const MAX_QUOTED = 256;

const up = (side: SgpSide, request: M3uaMessage): void => side.onUp(request);
const down = (side: SgpSide): void => side.onDown();
const keys = ({ link }: SgpSide, request: M3uaMessage): void => link.environment.core.onKeyRequest(link, request);

/** RFC 4666 §4.3.1: whether the peer's ASP is up. Whether it is active is for each `Member` to know. */
const machine = new StateMachine<SgpSide, State, Events>({
  name: 'remote ASP',
  states: {
    down: {
      timer: 'aspUp',
      timeout: { run: ({ link }) => link.association.close(`no ASPUP in ${link.environment.timers.aspUp} ms`) },
      on: { ASPUP: { to: 'up', run: up }, ASPDN: { run: down } },
    },
    up: {
      on: {
        ASPUP: { run: up },
        ASPDN: { to: 'down', run: down },
        ASPAC: { run: (side, request) => side.onTraffic(request, 'active') },
        ASPIA: { run: (side, request) => side.onTraffic(request, 'inactive') },
        REG_REQ: { run: keys },
        DEREG_REQ: { run: keys },
      },
    },
    closed: {},
  },
});

/** The side of a link on which the peer is the ASP. */
export class SgpSide {
  state: State = 'down';
  stateTimer: Timer | undefined = undefined;
  aspIdentifier: number | undefined = undefined;
  readonly environment: LinkHost;

  constructor(readonly link: Link) {
    this.environment = link.environment;
  }

  start(): void {
    machine.enter(this, 'down');
  }

  end(): void {
    machine.enter(this, 'closed');
  }

  /** Gives false when the state does not expect the message. */
  handle(type: M3uaType, message: M3uaMessage): boolean {
    return machine.dispatch(this, type, message);
  }

  onUp({ aspIdentifier }: M3uaMessage): void {
    const { link } = this;
    this.aspIdentifier = aspIdentifier;
    link.tookLeave = false;
    link.send({ type: 'ASPUP_ACK', aspIdentifier });
    link.startHeartbeat();
    // §4.3.4.1 asks for both the ack and the error, and ends the ASP's registrations.
    if (link.members.some(({ remote }) => remote === 'active')) {
      link.refuse('unexpectedMessage');
      this.deregister();
    }
    for (const member of link.members) member.setRemote('inactive');
    link.asp?.start();
  }

  onDown(): void {
    const { link } = this;
    link.tookLeave = true;
    link.send({ type: 'ASPDN_ACK' });
    this.deregister();
    for (const member of link.members) member.setRemote('down');
  }

  onTraffic(request: M3uaMessage, state: 'active' | 'inactive'): void {
    const { link } = this;
    const members = this.concerned(request);
    if (members.length === 0) return;
    const routingContext = request.routingContext?.length ? members.map(({ peerContext }) => peerContext!) : undefined;
    if (state === 'active') {
      link.lastError = undefined;
      link.send({ type: 'ASPAC_ACK', trafficMode: request.trafficMode, routingContext });
    } else {
      link.send({ type: 'ASPIA_ACK', routingContext });
    }
    for (const member of members) {
      if (state === 'active' && member.server.options.mirrors) member.outbound.routingContext = routingContext?.[0];
      // One that names no mode takes that of the active ASPs.
      member.askedMode = typeof request.trafficMode === 'string' ? request.trafficMode : member.server.trafficMode;
      member.setRemote(state);
    }
  }

  private deregister(): void {
    for (const member of this.link.members) if (member.server.registered) this.link.part(member);
  }

  /** Those that a request applies to. What it names wrongly is refused, and the rest is served (§4.3.4.3). */
  private concerned({ trafficMode, routingContext = [] }: M3uaMessage): readonly Member[] {
    const { link } = this;
    const named = link.members.filter(
      ({ peerContext }) => routingContext.length === 0 || routingContext.includes(peerContext!),
    );
    const foreign = routingContext.filter((context) => !named.some(({ peerContext }) => peerContext === context));
    if (foreign.length > 0) link.refuse('invalidRoutingContext', { routingContext: foreign.slice(0, MAX_QUOTED) });
    else if (named.length === 0) link.refuse('noConfiguredAsForAsp');
    const fitting = named.filter(
      ({ server }) =>
        trafficMode === undefined ||
        (typeof trafficMode === 'string' && trafficMode === (server.trafficMode ?? trafficMode)),
    );
    if (fitting.length < named.length) link.refuse('unsupportedTrafficMode');
    return fitting;
  }
}
