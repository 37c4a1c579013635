import { LimitError, messageOf, StateError, TsleeError, UnavailableError } from '../../../base/errors.js';
import { ConflictError, DuplicateError, LeaseLostError, StoreFullError } from '../errors.js';
import type { Operations } from './operations.js';

// What crosses between the threads.

export type Method = Exclude<keyof Operations, 'rows' | 'version'>;
export type Arguments<M extends Method> = Parameters<Operations[M]> extends [number, ...infer Rest] ? Rest : [];

export interface Call {
  readonly method: Method;
  readonly now: number;
  readonly args: readonly unknown[];
}

/** An error as data, since a message between threads keeps no class. */
export interface Failure extends Partial<Pick<DuplicateError, 'table' | 'key' | 'clash'>> {
  readonly code: string;
  readonly message: string;
  readonly lease?: string;
}

export interface Outcome {
  readonly value?: unknown;
  readonly failure?: Failure;
}

export function toFailure(error: unknown): Failure {
  const message = messageOf(error);
  if (error instanceof TsleeError) return { ...error, message };
  return { code: String((error as { code?: unknown }).code), message };
}

/** A quota or a limit on a file's size shows as a failed write, not as a full disk. */
export const isNoRoom = (code: unknown): boolean =>
  ['SQLITE_FULL', 'SQLITE_IOERR_WRITE', 'SQLITE_IOERR_SHMSIZE', 'ENOSPC', 'EDQUOT'].includes(code as string);

export function toError({ code, message, table = '', key = '', clash, lease = '' }: Failure): Error {
  if (code === 'conflict') return new ConflictError(table, key);
  if (code === 'duplicate') return new DuplicateError(table, key, clash);
  if (code === 'lease-lost') return new LeaseLostError(lease);
  if (code === 'limit') return new LimitError(message);
  if (code === 'state') return new StateError(message);
  return isNoRoom(code) ? new StoreFullError(message) : new UnavailableError(`The store failed: ${message} (${code}).`);
}
