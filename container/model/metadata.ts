import 'reflect-metadata';
import type { CommandDefinition, RouteDefinition } from '../management/declarations.js';
import type { EventType } from './event-type.js';
import type { Token } from './token.js';

/** Any class. */
export type Class<T = object> = new (...args: never[]) => T;

export interface SbbRecord {
  readonly name: string;
  readonly observer: boolean;
  readonly durable: boolean;
}

export interface HandlerRecord {
  readonly type: EventType;
  readonly method: string | symbol;
  readonly initial: ((event: unknown) => boolean) | undefined;
  readonly convergence: ((event: unknown) => string) | undefined;
  readonly link: string | undefined;
}

export interface ParameterRecord {
  readonly index: number;
  readonly wanted: Token<unknown> | Class<unknown>;
}

export type HookName = 'create' | 'remove' | 'error';

/** With neither a command nor a route, the member gives facts. */
interface ManagedRecord {
  readonly member: string | symbol;
  readonly command?: Omit<CommandDefinition, 'handle'>;
  readonly route?: Omit<RouteDefinition, 'handle'>;
}

interface Records {
  managed: ManagedRecord;
  hook: { readonly name: HookName; readonly method: string | symbol };
  state: { readonly field: string };
  sbb: SbbRecord;
  handler: HandlerRecord;
  parameter: ParameterRecord;
}

export function record<Kind extends keyof Records>(kind: Kind, target: object, entry: Records[Kind]): void {
  Reflect.defineMetadata(`tslee:${kind}`, [...ownRecords(kind, target), entry], target);
}

export function ownRecords<Kind extends keyof Records>(kind: Kind, target: object): readonly Records[Kind][] {
  return (Reflect.getOwnMetadata(`tslee:${kind}`, target) as Records[Kind][] | undefined) ?? [];
}

/** The records of the nearest class in the chain that has any. */
export function nearestRecords<Kind extends keyof Records>(kind: Kind, target: object): readonly Records[Kind][] {
  return (Reflect.getMetadata(`tslee:${kind}`, target) as Records[Kind][] | undefined) ?? [];
}

/** The records of a class and of all that it extends, base classes first. */
export function allRecords<Kind extends keyof Records>(kind: Kind, target: object | null): readonly Records[Kind][] {
  return target
    ? [...allRecords(kind, Object.getPrototypeOf(target) as object | null), ...ownRecords(kind, target)]
    : [];
}
