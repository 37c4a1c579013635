import { StateMachine } from '../../base/state-machine.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import { Link } from './link.js';

type State = 'down' | 'inactive' | 'active' | 'standby' | 'closed';
type Events = Record<M3uaType | 'displaced' | 'needed', undefined>;

/** A peer that ignores this many ASPUPs gets a new connection. */
const MAX_ASPUP_ATTEMPTS = 5;

const changed = (link: AspLink): void => link.environment.onLinkState(link);
const requestActive = (link: AspLink): void => link.requestActive();

/** RFC 4666 §4.3.1, at the ASP. It strives to be active, unless another ASP has taken over. */
const machine = new StateMachine<AspLink, State, Events>({
  name: 'ASP',
  states: {
    down: {
      enter: changed,
      timer: 'ack',
      timeout: { to: 'down', run: (link) => link.requestUp() },
      on: { ASPUP_ACK: { to: 'inactive', run: (link) => link.onUp() }, ASPDN_ACK: {} },
    },
    inactive: {
      enter: changed,
      timer: 'ack',
      timeout: { to: 'inactive', run: requestActive },
      on: { ASPAC_ACK: { to: 'active' } },
    },
    active: {
      enter: changed,
      on: { ASPAC_ACK: {}, ASPIA_ACK: { to: 'inactive' }, displaced: { to: 'standby' } },
    },
    standby: { enter: changed, on: { needed: { to: 'inactive', run: requestActive } } },
    closed: { enter: changed },
  },
  // A request that was sent twice is acknowledged twice. An ack that nobody asked for takes us down (§4.3.4.2).
  always: { ASPUP_ACK: {}, ASPIA_ACK: {}, ASPDN_ACK: { to: 'down' }, displaced: {}, needed: {} },
});

const OBSTACLES: Partial<Record<State, string>> = {
  down: 'waiting for ASPUP_ACK',
  inactive: 'waiting for ASPAC_ACK',
  standby: 'another ASP has taken over',
};

/** A link on which we are the ASP. */
export class AspLink extends Link {
  state: State = 'down';
  private attempts = 0;

  get obstacle(): string {
    return `${OBSTACLES[this.state] ?? this.state}${this.lastError ? `; ${this.lastError}` : ''}`;
  }

  start(): void {
    const { routingContext, networkAppearance } = this.environment.options;
    Object.assign(this.outbound, { routingContext, networkAppearance });
    machine.enter(this, 'down');
    this.requestUp();
  }

  leave(): void {
    if (this.state !== 'down') this.send({ type: 'ASPDN' });
  }

  requestUp(): void {
    if (this.attempts++ >= MAX_ASPUP_ATTEMPTS) return this.association.close(`gave up ${this.obstacle}`);
    this.send({ type: 'ASPUP', aspIdentifier: this.environment.options.aspIdentifier });
  }

  onUp(): void {
    this.attempts = 0;
    this.lastError = undefined;
    this.startHeartbeat();
    this.requestActive();
  }

  requestActive(): void {
    const { trafficMode, routingContext } = this.environment.options;
    this.send({
      type: 'ASPAC',
      trafficMode,
      routingContext: routingContext === undefined ? undefined : [routingContext],
    });
  }

  protected handle(type: M3uaType, { status, routingContext }: M3uaMessage): boolean {
    if (type !== 'NTFY') return machine.dispatch(this, type, undefined);
    const ours = this.environment.options.routingContext;
    if (ours !== undefined && routingContext?.includes(ours) === false) return true;
    if (status === 'alternateAspActive') machine.dispatch(this, 'displaced', undefined);
    if (status === 'asPending' || status === 'asInactive') machine.dispatch(this, 'needed', undefined);
    return true;
  }

  /** DATA can overtake ASPAC_ACK on another stream, and trail a take-over. */
  protected admit(): boolean {
    return this.state !== 'down';
  }

  protected end(): void {
    machine.enter(this, 'closed');
  }
}
