import { parse } from 'node:querystring';
import { NotFoundError } from '../base/errors.js';
import type { Container } from '../container/container.js';
import type { RouteMethod } from '../container/index.js';
import { findRoute } from '../container/management/find-route.js';
import type { Stage } from './stage.js';

/** What a test sends to a route. */
export interface TestRequest {
  /** Text and bytes are sent as they are, and anything else as JSON. */
  readonly body?: unknown;
  readonly contentType?: string;
}

/** What a route answered. */
export interface TestReply {
  readonly status: number;
  readonly contentType: string;
  /** Parsed if it is JSON, and otherwise as text. */
  readonly body: unknown;
  readonly bytes: Buffer;
}

/**
 * Lets what the work sets off happen too. A fault in a handler is reported before the work's own error.
 * @internal
 */
export async function settled<T>(stage: Stage, work: Promise<T>): Promise<T> {
  await Promise.allSettled([work]);
  await stage.settle();
  return work;
}

/** @internal */
export async function callRoute(
  container: Container,
  method: RouteMethod,
  target: string,
  { body: given, contentType: chosen }: TestRequest,
): Promise<TestReply> {
  const [, path = '', query = ''] = /^(?:\/api\/v1)?\/?([^?]*)\??(.*)$/s.exec(target)!;
  const found = findRoute(container, method, decodeURIComponent(path));
  if (!found) throw new NotFoundError(`There is no route ${method} /${path}.`);
  const raw = typeof given === 'string' || given instanceof Uint8Array;
  const usual = raw ? 'application/octet-stream' : 'application/json';
  const { status, contentType, body } = await found.offer.serve(found, {
    query: parse(query),
    body: Buffer.from(raw ? given : (JSON.stringify(given) ?? '')),
    contentType: chosen ?? (given === undefined ? undefined : usual),
  });
  const text = body.toString();
  const isJson = /^application\/json\b/.test(contentType) && text !== '';
  return { status, contentType, body: isJson ? JSON.parse(text) : text, bytes: body };
}
