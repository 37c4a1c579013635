import { messageOf, TsleeError } from '../../base/errors.js';
import { pathText } from '../descriptor/plain.js';
import { DescriptorError } from '../descriptor/problem.js';
import type { Secrets } from '../descriptor/secrets.js';

/** The body of every reply that is not a success. */
export interface ErrorBody {
  readonly error: {
    readonly code: string;
    readonly message: string;
    readonly problems?: readonly { readonly path: string; readonly message: string }[];
  };
}

/** By a `TsleeError`'s code. Any other code of one is 422 too. */
export const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  'bad-request': 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  state: 409,
  conflict: 409,
  duplicate: 409,
  'too-large': 413,
  config: 422,
  limit: 422,
  'too-many': 429,
  unavailable: 503,
  timeout: 504,
  'store-full': 507,
};

export function tooLarge(maxBytes: number): TsleeError {
  return new TsleeError('too-large', `The request's body is larger than this route's limit of ${maxBytes} bytes.`);
}

function typed(thrown: unknown, maxBytes: number): TsleeError | undefined {
  if (thrown instanceof TsleeError) return thrown;
  const { statusCode = 500 } = (thrown ?? {}) as { statusCode?: number };
  if (statusCode === 413) return tooLarge(maxBytes);
  if (statusCode === 415) return new TsleeError('bad-request', 'Send JSON, with Content-Type: application/json.');
  return statusCode < 500 ? new TsleeError('bad-request', messageOf(thrown)) : undefined;
}

export function errorReply(thrown: unknown, secrets: Secrets, maxBytes: number): { status: number; body: ErrorBody } {
  const error = typed(thrown, maxBytes);
  if (!error) {
    return { status: 500, body: { error: { code: 'internal', message: 'The node failed at this. See its log.' } } };
  }
  const found = error instanceof DescriptorError ? error.problems : undefined;
  const problems = found?.map(({ path, message }) => ({ path: pathText(path), message: secrets.hide(message) }));
  return {
    status: STATUS_BY_CODE[error.code] ?? 422,
    body: { error: { code: error.code, message: secrets.hide(error.message), problems } },
  };
}
