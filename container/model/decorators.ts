import type { Activity } from '../activities/activity.js';
import type { EventControl, EventType } from './event-type.js';
import { record, type Class, type HandlerRecord } from './metadata.js';
import type { Token } from './token.js';

export interface SbbOptions {
  /** An observer sees events without claiming them or holding them up, and does not keep an activity served. */
  readonly observer?: boolean;
  /** A durable root entity is stored at each commit point, with its children, and is restored after a restart. */
  readonly durable?: boolean;
}

/** Marks a class as a service building block. Export it from the service's entry file. */
export function Sbb(name: string, options: SbbOptions = {}): (target: Class) => void {
  const { observer = false, durable = false } = options;
  return (target) => record('sbb', target, { name, observer, durable });
}

export interface OnEventOptions<Payload> {
  /** Whether the event starts an entity of this SBB: always, or when the selector accepts it. */
  readonly initial?: boolean | ((event: Payload) => boolean);
  /** Initial events that give one name reach one entity, whichever activity they are on. */
  readonly convergence?: (event: Payload) => string;
  /** Takes the event only from the adaptor entity bound to this link, not from all. */
  readonly link?: string;
}

/** A decorator that accepts only methods that can be called as `Signature`. */
export type MethodDecoratorFor<Signature> = <Method extends Signature>(
  prototype: object,
  method: string | symbol,
  descriptor: TypedPropertyDescriptor<Method>,
) => void;

const always = (): boolean => true;

/** Makes a method the handler of an event type. Its parameters must fit the type. */
export function OnEvent<Payload, On extends Activity>(
  type: EventType<Payload, On>,
  options: OnEventOptions<NoInfer<Payload>> = {},
): MethodDecoratorFor<(event: Payload, activity: On, control: EventControl) => unknown> {
  const { initial = options.convergence !== undefined, convergence, link } = options;
  const selector = initial === true ? always : initial || undefined;
  return (prototype, method) =>
    record('handler', prototype.constructor, { type, method, initial: selector, convergence, link } as HandlerRecord);
}

/** Decorates a constructor's parameter. */
export type Injector = (target: object, method: undefined, index: number) => void;

/** Supplies a facility such as `Tracer`, a token's value, or the service's one instance of a class of yours. */
export function Inject(wanted: Token<unknown> | Class<unknown>): Injector {
  return (target, _method, index) => record('parameter', target, { index, wanted });
}
