import type { Timer } from '../../base/clock.js';
import { StateMachine } from '../../base/state-machine.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import type { LinkHost } from './hosts.js';
import type { Link } from './link.js';

type State = 'idle' | 'down' | 'up';
type Events = Record<M3uaType, undefined>;

/** A peer that ignores this many ASPUPs gets a new connection. */
const MAX_ASPUP_ATTEMPTS = 5;

/** RFC 4666 §4.3.1, at the ASP: whether it is up. Whether it is active is for each `Member` to know. */
const machine = new StateMachine<AspSide, State, Events>({
  name: 'ASP',
  states: {
    idle: {},
    down: {
      timer: 'ack',
      timeout: { to: 'down', run: (side) => side.requestUp() },
      on: { ASPUP_ACK: { to: 'up', run: (side) => side.onUp() }, ASPDN_ACK: {} },
    },
    // A request that was sent twice is acknowledged twice. An ack that nobody asked for takes us down (§4.3.4.2).
    up: { on: { ASPUP_ACK: {}, ASPDN_ACK: { to: 'down', run: (side) => side.onDown() } } },
  },
});

/** The side of a link on which we are the ASP. */
export class AspSide {
  state: State = 'idle';
  stateTimer: Timer | undefined = undefined;
  /** We have sent REG_REQ, and so take the answers of its class. */
  registers = false;
  readonly environment: LinkHost;
  private attempts = 0;
  private keyIds = 0;

  constructor(private readonly link: Link) {
    this.environment = link.environment;
  }

  start(): void {
    if (this.state !== 'idle') return;
    machine.enter(this, 'down');
    this.requestUp();
  }

  /** Says what is to be said before the association closes. */
  leave(): void {
    if (this.state !== 'up') return;
    for (const member of this.link.members) if (member.server.options.routingKey) member.withdraw();
    this.link.send({ type: 'ASPDN' });
  }

  end(): void {
    machine.enter(this, 'idle');
  }

  nextKeyId(): number {
    this.registers = true;
    return ++this.keyIds;
  }

  requestUp(): void {
    const { link } = this;
    if (this.attempts++ >= MAX_ASPUP_ATTEMPTS) return link.association.close(`gave up ${link.obstacle}`);
    link.send({ type: 'ASPUP', aspIdentifier: this.environment.options.aspIdentifier });
  }

  onUp(): void {
    this.attempts = 0;
    this.link.lastError = undefined;
    this.link.startHeartbeat();
    for (const member of this.link.members) member.on('up');
  }

  onDown(): void {
    for (const member of this.link.members) member.on('down');
  }

  /** Gives false when the state does not expect the message. */
  handle(type: M3uaType, message: M3uaMessage): boolean {
    if (type === 'ASPUP_ACK' || type === 'ASPDN_ACK') return machine.dispatch(this, type, undefined);
    if (this.state !== 'up') return type === 'NTFY' || type === 'ASPIA_ACK';
    const { routingContext, status, registrationResults = [] } = message;
    for (const member of this.link.members) {
      const result = registrationResults.find(({ localRoutingKeyId }) => localRoutingKeyId === member.keyId);
      if (type === 'REG_RSP' && result) member.onRegistration(result.registrationStatus, result.routingContext?.[0]);
      if (!member.isAmong(routingContext)) continue;
      if (type === 'ASPAC_ACK' || type === 'ASPIA_ACK') member.on(type);
      if (type !== 'NTFY') continue;
      if (status === 'alternateAspActive') member.on('displaced');
      if (status === 'asPending' || status === 'asInactive' || status === 'insufficientAspResources') {
        member.on('needed');
      }
    }
    return true;
  }
}
