import type { Readable } from 'node:stream';
import type { z } from 'zod';
import type { Access } from '../access/access.js';
import type { Node } from '../node/node.js';

export const API_PREFIX = '/api/v1';

export const API_LIMITS = { bodyBytes: 4 * 1024 * 1024, paramLength: 4096, requestMs: 600_000 } as const;

/** Each may do all that the one before may. */
export type Role = 'viewer' | 'operator' | 'admin';

/** Who made a request. */
export interface Caller {
  /** The name of its token; `anonymous` on an open route. */
  readonly name: string;
  readonly role: Role;
  /** The one service whose routes its token opens. */
  readonly service?: string;
  /** The client's address. */
  readonly from: string;
  /** Stands for the token, in `Access`. It is not the token. */
  readonly tokenId?: string;
  /** Stands for the console session, if the request came with one. */
  readonly sessionId?: string;
}

/** What one request needs, where that is known only at run time. */
export interface Requirement {
  readonly role: Role;
  /** The service that declares the route. A token limited to it may call. */
  readonly service?: string;
  /** For the audit log. */
  readonly summary: string;
  /** Whether it is a change that the audit log records. False for reads, and for traffic. */
  readonly changes: boolean;
  /** The schema of its body, whose secret fields the audit log masks. */
  readonly body?: z.ZodType;
}

/** `bytes` is the whole body, whatever its content type; `stream` is the body as it arrives. */
type BodySchema = z.ZodType | 'bytes' | 'stream';

/** What a route with `reply: 'stream'` gives. */
export interface Download {
  readonly contentType: string;
  readonly chunks: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;
  /** 200 unless told. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

type Parsed<Schema> = Schema extends z.ZodType
  ? z.output<Schema>
  : Schema extends 'bytes'
    ? Buffer
    : Schema extends 'stream'
      ? Readable
      : undefined;

type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;
type Result<Schema> = Schema extends z.ZodType ? Frozen<z.input<Schema>> : Download;

/** All that is known of a route, as data. */
export interface Route<
  Params extends z.ZodType | undefined = z.ZodType | undefined,
  Query extends z.ZodType | undefined = z.ZodType | undefined,
  Body extends BodySchema | undefined = BodySchema | undefined,
  Reply extends z.ZodType | 'stream' = z.ZodType | 'stream',
> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Below `API_PREFIX`, such as `/adaptors/:name`. */
  readonly path: string;
  readonly summary: string;
  /** The least that may call it. */
  readonly role: Role;
  /** The path is not below `API_PREFIX`. Such a route answers also while the node starts. */
  readonly root?: boolean;
  /** In place of `role`: `open` needs no token, and `any-token` takes even one that is limited to a service. */
  readonly access?: 'open' | 'any-token';
  /**
   * In place of `role`, for a route that dispatches to others. It is asked once the token is known to be right, and
   * before the body is read. Give undefined if there is no such route.
   */
  authorize?(request: {
    readonly node: Node;
    readonly method: Route['method'];
    readonly params: Readonly<Record<string, string>>;
  }): Requirement | undefined | Promise<Requirement | undefined>;
  /** All but a GET is recorded in the audit log. Give false for traffic, which is not management. */
  readonly audit?: false;
  readonly params?: Params;
  /** Its values arrive as text. */
  readonly query?: Query;
  readonly body?: Body;
  /** `API_LIMITS.bodyBytes` unless told. */
  readonly maxBodyBytes?: number;
  /** Only what the schema names is sent. */
  readonly reply: Reply;
  handle(request: {
    readonly node: Node;
    readonly caller: Caller;
    readonly access: Access;
    readonly contentType: string | undefined;
    readonly params: Parsed<Params>;
    readonly query: Parsed<Query>;
    readonly body: Parsed<Body>;
  }): Result<Reply> | Promise<Result<Reply>>;
}

/** Declares a route, with its handler's types taken from its schemas. List it in routes.ts. */
export function route<
  Reply extends z.ZodType | 'stream',
  Params extends z.ZodType | undefined = undefined,
  Query extends z.ZodType | undefined = undefined,
  Body extends BodySchema | undefined = undefined,
>(declaration: Route<Params, Query, Body, Reply>): Route {
  return declaration;
}
