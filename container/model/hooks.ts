import type { Activity } from '../activities/activity.js';
import { OnEvent, type MethodDecoratorFor } from './decorators.js';
import { defineEvent, type EventType } from './event-type.js';
import { record, type HookName } from './metadata.js';

/** What a handler was given when it failed. */
export interface Failure {
  readonly type: EventType;
  readonly event: unknown;
  readonly activity: Activity;
}

/** @internal */
export const Recovered: EventType = defineEvent('tslee.Recovered');

function hook<Signature>(name: HookName): MethodDecoratorFor<Signature> {
  return (prototype, method) => record('hook', prototype.constructor, { name, method });
}

/** Runs when a new entity has been constructed, before its first handler. It is not awaited, nor run on recovery. */
export function OnCreate(): MethodDecoratorFor<() => undefined | void> {
  return hook('create');
}

/** Runs when the entity is removed, after its children's. */
export function OnRemove(): MethodDecoratorFor<() => unknown> {
  return hook('remove');
}

/** Runs after a handler of this entity, or of a child that has no `@OnError`, has failed and been rolled back. */
export function OnError(): MethodDecoratorFor<(error: unknown, failure: Failure) => unknown> {
  return hook('error');
}

/** Runs, as a handler, when a durable entity has been restored after a restart. */
export function OnRecover(): MethodDecoratorFor<() => unknown> {
  return OnEvent(Recovered);
}

/** Marks a field whose changes are undone when a handler fails, and which a durable SBB stores. */
export function State(): (prototype: object, field: string) => void {
  return (prototype, field) => record('state', prototype.constructor, { field });
}
