import type { Timer } from '../../base/clock.js';
import { StateMachine, type MachineEnvironment } from '../../base/state-machine.js';
import type { Status, TrafficMode } from './parameters.js';

/** An ASP, as its application server sees it. */
export interface Member {
  readonly state: string;
  notify(status: Status): void;
  /** Another ASP has taken its traffic. */
  displace(): void;
}

type State = 'down' | 'inactive' | 'active' | 'pending';
/** Each event says how the members now stand. */
type Events = Record<'noneUp' | 'someUp' | 'someActive', undefined>;

const announce = (status: Status) => (server: ApplicationServer) => {
  for (const member of server.members) member.notify(status);
};

/** RFC 4666 §4.3.2. */
const machine = new StateMachine<ApplicationServer, State, Events>({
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
      },
    },
  },
  always: { noneUp: {}, someUp: {}, someActive: { to: 'active' } },
});

const STATUS_OF = { down: undefined, inactive: 'asInactive', active: 'asActive', pending: 'asPending' } as const;

/** The state of a remote application server, which follows from that of its ASPs. */
export class ApplicationServer {
  state: State = 'down';
  stateTimer: Timer | undefined = undefined;
  /** The ASPs that are up. */
  readonly members = new Set<Member>();

  constructor(
    readonly environment: MachineEnvironment,
    private readonly trafficMode: TrafficMode | undefined,
  ) {}

  /** Call it after a member's state has changed and the member has its acknowledgement. */
  update(member: Member): void {
    const up = member.state === 'inactive' || member.state === 'active';
    const joins = up && !this.members.has(member);
    if (up) this.members.add(member);
    else this.members.delete(member);
    const active = [...this.members].filter(({ state }) => state === 'active');
    if (member.state === 'active' && this.trafficMode === 'override') {
      for (const other of active) if (other !== member) other.displace();
    }
    const before = this.state;
    machine.dispatch(this, active.length > 0 ? 'someActive' : this.members.size > 0 ? 'someUp' : 'noneUp', undefined);
    // A newcomer is told the state even though it has not changed (§4.3.4.5).
    const status = STATUS_OF[this.state];
    if (joins && status && this.state === before) member.notify(status);
  }

  /** Stops waiting for an ASP that cannot come. */
  dissolve(): void {
    machine.enter(this, 'down');
  }
}
