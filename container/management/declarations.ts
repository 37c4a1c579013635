import type { z } from 'zod';
import type { Duration } from '../../base/duration.js';
import type { MethodDecoratorFor } from '../model/decorators.js';
import { record } from '../model/metadata.js';

/** What a token of the admin API may do. Each may do all that the one before may. */
export type Role = 'viewer' | 'operator' | 'admin';

/** The methods that a route can have. */
export type RouteMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

type Parsed<Schema> = Schema extends z.ZodType ? z.output<Schema> : Schema extends 'raw' ? Buffer : undefined;
type Returned<Schema> = Schema extends z.ZodType ? z.input<Schema> : Schema extends 'raw' ? RawReply : void;
type Awaitable<T> = T | Promise<T>;
type Part = z.ZodObject | undefined;
type Content = z.ZodType | 'raw' | undefined;

/** What is declared of a command. */
export interface CommandOptions<Input extends Part = Part> {
  /** One line, for lists and help. */
  readonly summary: string;
  readonly input?: Input;
  /** The least that may run it: `operator`, unless told. */
  readonly role?: Role;
  /** 30 s unless told, and 5 min at most. */
  readonly timeout?: Duration;
}

/** What a command is given beside its input. */
export interface CommandContext {
  /** Aborts at the time limit, when the caller has been told that it failed. */
  readonly signal: AbortSignal;
}

/** What is declared of a route. */
export interface RouteOptions<
  Params extends Part = Part,
  Query extends Part = Part,
  Body extends Content = Content,
  Reply extends Content = Content,
> {
  /** One line, for the OpenAPI document. */
  readonly summary: string;
  /** A field for each `:name` in the path. Values arrive as text. */
  readonly params?: Params;
  /** Values arrive as text. */
  readonly query?: Query;
  /** The schema of a JSON body, or `'raw'` for the bytes of any. */
  readonly body?: Body;
  /** Only what the schema names is sent. With `'raw'`, the handler gives a `RawReply`. With none, `{}` is sent. */
  readonly reply?: Reply;
  /** The least that may call it: unless told, `viewer` for GET and otherwise `operator`. */
  readonly role?: Role;
  /** Whether each call goes to the audit log. */
  readonly audit?: boolean;
  /** 30 s unless told, and 5 min at most. */
  readonly timeout?: Duration;
}

/** What a route's handler is given. */
export interface RouteRequest<Params = undefined, Query = undefined, Body = undefined> extends CommandContext {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  readonly contentType: string | undefined;
}

/** What a route with `reply: 'raw'` gives. */
export interface RawReply {
  /** 200 unless told. */
  readonly status?: number;
  /** Unless told, UTF-8 plain text for a string and `application/octet-stream` for bytes. */
  readonly contentType?: string;
  readonly body?: string | Uint8Array;
}

/** What a service says of itself, by name. A fact that is undefined is left out. */
export type Facts = Readonly<Record<string, string | number | boolean | undefined>>;

type CommandHandler<Input> = (input: Parsed<Input>, context: CommandContext) => unknown;
type RouteHandler<Params, Query, Body, Reply> = (
  request: RouteRequest<Parsed<Params>, Parsed<Query>, Parsed<Body>>,
) => Awaitable<Returned<Reply>>;

/** One of an adaptor's `commands`. */
export interface CommandDefinition extends CommandOptions {
  readonly name: string;
  handle(input: unknown, context: CommandContext): unknown;
}

/** One of an adaptor's `routes`. */
export interface RouteDefinition extends RouteOptions {
  readonly method: RouteMethod;
  readonly path: string;
  handle(request: RouteRequest<unknown, unknown, unknown>): unknown;
}

/** Makes a method a command for operators. Export its class from the service's entry file. */
export function Command<Input extends Part = undefined>(
  name: string,
  options: CommandOptions<Input>,
): MethodDecoratorFor<CommandHandler<NoInfer<Input>>> {
  return (prototype, member) => record('managed', prototype.constructor, { member, command: { ...options, name } });
}

/** Makes a method a route of the admin API, at `path` below /api/v1. Export its class from the service's entry file. */
export function Route<
  Params extends Part = undefined,
  Query extends Part = undefined,
  Body extends Content = undefined,
  Reply extends Content = undefined,
>(
  method: RouteMethod,
  path: string,
  options: RouteOptions<Params, Query, Body, Reply>,
): MethodDecoratorFor<RouteHandler<NoInfer<Params>, NoInfer<Query>, NoInfer<Body>, NoInfer<Reply>>> {
  return (prototype, member) =>
    record('managed', prototype.constructor, { member, route: { ...options, method, path } });
}

/** Makes a method give facts for the service's status. Export its class from the service's entry file. */
export function Status(): MethodDecoratorFor<() => Awaitable<Facts>> {
  return (prototype, member) => record('managed', prototype.constructor, { member });
}

/** Declares a command for an adaptor's `commands`. */
export function defineCommand<Input extends Part = undefined>(
  name: string,
  options: CommandOptions<Input>,
  handle: CommandHandler<NoInfer<Input>>,
): CommandDefinition {
  return { ...options, name, handle };
}

/** Declares a route for an adaptor's `routes`, at `path` below /api/v1/adaptors/NAME. */
export function defineRoute<
  Params extends Part = undefined,
  Query extends Part = undefined,
  Body extends Content = undefined,
  Reply extends Content = undefined,
>(
  method: RouteMethod,
  path: string,
  options: RouteOptions<Params, Query, Body, Reply>,
  handle: RouteHandler<NoInfer<Params>, NoInfer<Query>, NoInfer<Body>, NoInfer<Reply>>,
): RouteDefinition {
  return { ...options, method, path, handle };
}
