import type { z } from 'zod';
import { messageOf, TsleeError } from '../../base/errors.js';
import type { RawReply, RouteOptions } from './declarations.js';

export interface Answer {
  readonly status: number;
  readonly contentType: string;
  readonly body: Buffer;
}

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const CONTENT_TYPE = /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/;

/** Throws a `bad-request` that names each wrong field. */
export async function parsePart(part: string, schema: z.ZodType | undefined, value: unknown): Promise<unknown> {
  const result = await schema?.safeParseAsync(value ?? {});
  if (!result?.error) return result?.data;
  const issues = result.error.issues.slice(0, 20);
  const lines = issues.map(({ path, message }) => `${[part, ...path.map(String)].join('.')}: ${message}`);
  throw new TsleeError('bad-request', lines.join('\n'));
}

export function readJson(bytes: Buffer, contentType: string = ''): unknown {
  if (bytes.length === 0) return undefined;
  if (!JSON_TYPE.test(contentType))
    throw new TsleeError('bad-request', 'Send JSON, with Content-Type: application/json.');
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw new TsleeError('bad-request', `The body is not JSON in UTF-8: ${messageOf(error)}`);
  }
}

/** JSON in which a bigint is its digits, bytes are hex, a Map is an object and a Set is a list. */
export function writeJson(value: unknown): string | undefined {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, each: unknown): unknown {
    const original = this[key];
    if (original instanceof Uint8Array) return Buffer.from(original).toString('hex');
    if (each instanceof Map) return Object.fromEntries(each);
    if (each instanceof Set) return [...each];
    return typeof each === 'bigint' ? String(each) : each;
  });
}

/** Throws an untyped error for a result that is not as declared, since that is no fault of the caller. */
export async function answerOf(reply: RouteOptions['reply'], result: unknown): Promise<Answer> {
  if (reply !== 'raw') {
    const json = writeJson(reply ? await reply.parseAsync(result) : {}) ?? 'null';
    return { status: 200, contentType: 'application/json; charset=utf-8', body: Buffer.from(json) };
  }
  const { status = 200, body = '', contentType: chosen } = result as RawReply;
  const contentType = chosen ?? (typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/octet-stream');
  if (!Number.isInteger(status) || status < 200 || status > 599) throw new RangeError('A status is from 200 to 599.');
  if (!CONTENT_TYPE.test(contentType)) throw new TypeError("A content type is written as in 'text/csv'.");
  return { status, contentType, body: Buffer.from(body) };
}
