import type { Clock, Timer } from './clock.js';
import { StateError } from './errors.js';
import type { Log } from './log.js';

/** What many instances of a machine share. */
export interface MachineEnvironment {
  readonly clock: Clock;
  readonly log: Log;
  readonly timers: Readonly<Record<string, number>>;
}

/** The object whose state a machine drives. It holds the state itself, so an instance costs two fields. */
export interface MachineOwner<State extends string> {
  state: State;
  stateTimer: Timer | undefined;
  readonly environment: MachineEnvironment;
}

/** What an event does in one state. */
export interface Transition<Owner, State extends string, Payload> {
  /**
   * The next state, entered before `run`, so that whatever `run` calls sees it. Naming the present state enters it
   * again, which restarts its timer. With no `to`, the state and its timer stay.
   */
  readonly to?: State | { readonly oneOf: readonly State[]; choose(owner: Owner, payload: Payload): State };
  run?(owner: Owner, payload: Payload): void;
}

export type Transitions<Owner, State extends string, Events> = {
  readonly [Event in keyof Events]?: Transition<Owner, State, Events[Event]>;
};

export interface StateRow<Owner, State extends string, Events> {
  /** The timer that runs while in this state, by its name in the timer table. */
  readonly timer?: string;
  /** What that timer's expiry does. */
  readonly timeout?: Transition<Owner, State, undefined>;
  /** Runs on entry, before the transition's own `run`. */
  enter?(owner: Owner, from: State): void;
  readonly on?: Transitions<Owner, State, Events>;
}

export interface MachineTable<Owner, State extends string, Events> {
  readonly name: string;
  readonly states: { readonly [S in State]: StateRow<Owner, State, Events> };
  /** Events allowed in every state that has no row of its own for them. */
  readonly always?: Transitions<Owner, State, Events>;
}

/** Runs a table of states, allowed events and next states. `Events` maps each event's name to its payload. */
export class StateMachine<Owner extends MachineOwner<State>, State extends string, Events> {
  private readonly rows = new Map<State, StateRow<Owner, State, Events>>();
  private readonly transitions = new Map<State, Map<keyof Events, Transition<Owner, State, never>>>();

  constructor(readonly table: MachineTable<Owner, State, Events>) {
    for (const state of Object.keys(table.states) as State[]) {
      const row = table.states[state];
      if ((row.timer === undefined) !== (row.timeout === undefined)) {
        throw new StateError(`${table.name}: give the state '${state}' both a timer and a timeout, or neither.`);
      }
      const allowed = Object.entries({ ...table.always, ...row.on });
      this.rows.set(state, row);
      this.transitions.set(state, new Map(allowed as [keyof Events, Transition<Owner, State, never>][]));
    }
  }

  allows(owner: Owner, event: keyof Events): boolean {
    return this.transitions.get(owner.state)!.has(event);
  }

  /** Applies the event. One that the state does not allow is logged, changes nothing and gives false. */
  dispatch<Event extends keyof Events>(owner: Owner, event: Event, payload: Events[Event]): boolean {
    const transition = this.transitions.get(owner.state)!.get(event);
    if (!transition) {
      owner.environment.log.debug({ machine: this.table.name, state: owner.state, event }, 'event not allowed');
      return false;
    }
    this.apply(owner, transition, payload as never);
    return true;
  }

  /** Enters a state with no event: the first one, or one restored from a snapshot. */
  enter(owner: Owner, state: State): void {
    const from = owner.state;
    const row = this.rows.get(state)!;
    owner.state = state;
    if (row.timer === undefined) {
      owner.stateTimer?.stop();
    } else {
      const { clock, timers } = owner.environment;
      const duration = timers[row.timer];
      if (duration === undefined) throw new StateError(`${this.table.name}: the timer table lacks '${row.timer}'.`);
      (owner.stateTimer ??= clock.timer(this.onTimeout, owner)).start(duration);
    }
    row.enter?.(owner, from);
  }

  private apply<Payload>(owner: Owner, transition: Transition<Owner, State, Payload>, payload: Payload): void {
    const { to } = transition;
    if (typeof to === 'string') {
      this.enter(owner, to);
    } else if (to) {
      const state = to.choose(owner, payload);
      if (!to.oneOf.includes(state)) {
        throw new StateError(`${this.table.name}: the table does not lead from '${owner.state}' to '${state}'.`);
      }
      this.enter(owner, state);
    }
    transition.run?.(owner, payload);
  }

  private readonly onTimeout = (owner: Owner): void => {
    const { timeout } = this.rows.get(owner.state)!;
    if (timeout) this.apply(owner, timeout, undefined);
  };
}
