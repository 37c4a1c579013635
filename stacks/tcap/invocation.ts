import type { Timer } from '../../base/clock.js';
import { LimitError, StateError } from '../../base/errors.js';
import { StateMachine, type MachineEnvironment } from '../../base/state-machine.js';
import type { Code, Invocation, OperationClass } from './service.js';

/** Q.774 §3.2.1.1.3, with `queued` for the time before the component is sent. */
export type InvocationState = 'queued' | 'operationSent' | 'waitForReject' | 'idle';

/** What invocations need of their dialog. */
export interface InvocationHost {
  readonly environment: MachineEnvironment;
  /** The head of a list, newest first. It is nearly always short, and costs far less than a `Map`. */
  invocations: OurInvocation | undefined;
  onInvokeExpiry(invocation: OurInvocation): void;
}

/** One invocation state machine. */
export class OurInvocation implements Invocation {
  state: InvocationState = 'queued';
  stateTimer: Timer | undefined = undefined;
  next: OurInvocation | undefined;

  constructor(
    readonly host: InvocationHost,
    readonly invokeId: number,
    readonly operation: Code,
    readonly value: unknown,
    readonly operationClass: OperationClass,
    public timeoutMs: number,
  ) {
    this.next = host.invocations;
    host.invocations = this;
  }

  get environment(): MachineEnvironment {
    return this.host.environment;
  }
}

type Events = Record<'sent' | 'reset' | 'outcome' | 'expiry' | 'end', undefined>;

// The engine's own timers have one length for all, and each invocation has its own.
function startTimer(invocation: OurInvocation, ms: number): void {
  (invocation.stateTimer ??= invocation.environment.clock.timer(expire, invocation)).start(ms);
}

function expire(invocation: OurInvocation): void {
  invocationMachine.dispatch(invocation, 'expiry', undefined);
}

function unlink(invocation: OurInvocation): void {
  const { host, next } = invocation;
  invocation.next = undefined;
  let before = host.invocations;
  if (before === invocation) {
    host.invocations = next;
    return;
  }
  while (before && before.next !== invocation) before = before.next;
  if (before) before.next = next;
}

export const invocationMachine = new StateMachine<OurInvocation, InvocationState, Events>({
  name: 'TCAP invocation',
  states: {
    queued: { on: { sent: { to: 'operationSent' }, reset: {} } },
    operationSent: {
      enter: (invocation) => startTimer(invocation, invocation.timeoutMs),
      on: {
        reset: { to: 'operationSent' },
        outcome: { to: 'waitForReject' },
        expiry: { to: 'idle', run: (invocation) => invocation.host.onInvokeExpiry(invocation) },
      },
    },
    waitForReject: {
      enter: (invocation) => startTimer(invocation, invocation.environment.timers.reject!),
      on: { expiry: { to: 'idle' } },
    },
    idle: { enter: unlink, on: { end: {} } },
  },
  always: { end: { to: 'idle' } },
});

export function endInvocation(invocation: OurInvocation): void {
  invocationMachine.dispatch(invocation, 'end', undefined);
}

export function findInvocation(host: InvocationHost, invokeId: number | undefined): OurInvocation | undefined {
  let invocation = host.invocations;
  while (invocation && invocation.invokeId !== invokeId) invocation = invocation.next;
  return invocation;
}

/** The invocation with this id, if the peer can know of it and it has no outcome yet. */
export function findSent(host: InvocationHost, invokeId: number | undefined): OurInvocation | undefined {
  const invocation = findInvocation(host, invokeId);
  return invocation?.state === 'operationSent' ? invocation : undefined;
}

export function awaitsOutcome(host: InvocationHost): boolean {
  let invocation = host.invocations;
  while (invocation && invocation.state !== 'operationSent') invocation = invocation.next;
  return invocation !== undefined;
}

/** Whether the id is free. One that only waits for a reject gives way. */
function vacate(host: InvocationHost, invokeId: number): boolean {
  const holder = findInvocation(host, invokeId);
  if (holder?.state === 'waitForReject') endInvocation(holder);
  return holder === undefined || holder.state === 'idle';
}

export function claimInvokeId(host: InvocationHost, invokeId: number): number {
  if (vacate(host, invokeId)) return invokeId;
  throw new StateError(`The invoke id ${invokeId} is in use in this dialog. Leave it out to have one allocated.`);
}

/** Ids go round from 1 to 127 and on from -128, so that a late answer does not meet a new invocation. */
export function nextInvokeId(host: InvocationHost, last: number): number {
  for (let step = 1; step <= 256; step++) {
    const invokeId = ((last + step) << 24) >> 24;
    if (vacate(host, invokeId)) return invokeId;
  }
  throw new LimitError('All 256 invoke ids of this dialog are in use. Wait for an outcome, or cancel an invocation.');
}
