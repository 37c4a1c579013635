import type { Readable } from 'node:stream';
import type { z } from 'zod';
import type { Node } from '../node/node.js';

export const API_PREFIX = '/api/v1';

export const API_LIMITS = { bodyBytes: 4 * 1024 * 1024, paramLength: 4096, requestMs: 600_000 } as const;

/** Each may do all that the one before may. */
export type Role = 'viewer' | 'operator' | 'admin';

/** `bytes` is the whole body, whatever its content type; `stream` is the body as it arrives. */
type BodySchema = z.ZodType | 'bytes' | 'stream';

/** What a route with `reply: 'stream'` gives. */
export interface Download {
  readonly contentType: string;
  readonly chunks: AsyncIterable<string | Uint8Array>;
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
