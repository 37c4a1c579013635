import type { EventType } from '../../container/index.js';
import type { Invoke } from '../../stacks/tc-user/dialog.js';
import type { Operation } from '../../stacks/tc-user/operation.js';
import type { MapActivity } from './map-activity.js';

declare module '../../stacks/map/operation.js' {
  interface MapOperation<Argument, Result> {
    /** Fired when the peer invokes it, in any version. It can be the initial event of a dialog that the peer opens. */
    readonly invoked: EventType<Invoke<Argument, Result>, MapActivity>;
  }
}

/** The type of an operation's argument, as in `ArgumentOf<typeof SendRoutingInfoForSm>`. */
export type ArgumentOf<Of extends Operation> = Of extends Operation<infer Argument> ? Argument : never;

/** The type of an operation's result. */
export type ResultOf<Of extends Operation> = Of extends Operation<unknown, infer Result> ? Result : never;

/** What an operation's `invoked` event holds. Answer it with the activity's `respond` or `fail`. */
export type MapInvoked<Of extends Operation = Operation> = Invoke<ArgumentOf<Of>, ResultOf<Of>>;

/** @internal */
export function isInvokeOf<Argument, Result>(
  invoke: Invoke,
  operation: Operation<Argument, Result>,
): invoke is Invoke<Argument, Result> {
  return invoke.operation === operation;
}
