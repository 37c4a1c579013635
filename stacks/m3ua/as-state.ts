import type { Timer } from '../../base/clock.js';
import { StateMachine, type MachineEnvironment } from '../../base/state-machine.js';
import type { Member } from './member.js';
import type { AsOptions } from './options.js';
import type { Status } from './parameters.js';

export interface AsHost extends MachineEnvironment {
  readonly options: AsOptions;
  refresh(): void;
}

type State = 'down' | 'inactive' | 'active' | 'pending';
/** Each event says how the members now stand. */
type Events = Record<'noneUp' | 'someUp' | 'someActive', undefined>;

const announce = (status: Status) => (server: AsState) => {
  for (const member of server.members) member.notify(status);
};

/** RFC 4666 §4.3.2. */
const machine = new StateMachine<AsState, State, Events>({
  name: 'AS',
  states: {
    down: { on: { someUp: { to: 'inactive' } } },
    inactive: { enter: announce('asInactive'), on: { noneUp: { to: 'down' } } },
    active: {
      enter: announce('asActive'),
      on: { someActive: {}, someUp: { to: 'pending' }, noneUp: { to: 'pending' } },
    },
    pending: {
      enter: announce('asPending'),
      timer: 'recovery',
      timeout: {
        to: { oneOf: ['inactive', 'down'], choose: ({ members }) => (members.size > 0 ? 'inactive' : 'down') },
        run: ({ environment }) => environment.refresh(),
      },
    },
  },
  always: { noneUp: {}, someUp: {}, someActive: { to: 'active' } },
});

const STATUS_OF = { down: undefined, inactive: 'asInactive', active: 'asActive', pending: 'asPending' } as const;

/** The state of a remote application server, which follows from that of its ASPs. */
export class AsState {
  state: State = 'down';
  stateTimer: Timer | undefined = undefined;
  /** The ASPs that are up. */
  readonly members = new Set<Member>();

  constructor(readonly environment: AsHost) {}

  /** Call it after a member's state has changed and the member has its acknowledgement. */
  update(member: Member): void {
    const { trafficMode = member.askedMode, minActive = 1 } = this.environment.options;
    const up = member.remote !== 'down';
    const joins = up && !this.members.has(member);
    if (up) this.members.add(member);
    else this.members.delete(member);
    const active = [...this.members].filter(({ remote }) => remote === 'active');
    if (member.remote === 'active' && trafficMode === 'override') {
      for (const other of active.filter((one) => one !== member)) {
        other.remote = 'inactive';
        other.notify('alternateAspActive', member);
      }
    }
    const before = this.state;
    machine.dispatch(this, active.length > 0 ? 'someActive' : this.members.size > 0 ? 'someUp' : 'noneUp', undefined);
    // A newcomer is told the state even though it has not changed (§4.3.4.5).
    const status = STATUS_OF[this.state];
    if (joins && status && this.state === before) member.notify(status);
    if (member.remote !== 'active' && active.length > 0 && active.length < minActive) {
      for (const other of this.members) if (other.remote === 'inactive') other.notify('insufficientAspResources');
    }
  }

  /** Stops waiting for an ASP that cannot come. */
  dissolve(): void {
    machine.enter(this, 'down');
  }
}
