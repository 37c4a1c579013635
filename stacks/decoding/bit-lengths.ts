import { checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import { MAX_NAMED_BITS } from '../asn1/limits.js';
import type { Fields } from './layer.js';

// A decoded list of named bits knows its length on the wire from a key that JSON leaves out.

function* listsIn(value: unknown, path: string): Generator<[path: string, list: unknown[] & { bitLength?: number }]> {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  if (Array.isArray(value)) yield [path, value];
  for (const [key, inner] of Object.entries(value)) yield* listsIn(inner, path === '' ? key : `${path}.${key}`);
}

/** By path, the named bits within a value that came in another length than we would write. */
export function bitLengthsIn(value: unknown): Fields | undefined {
  const found = [...listsIn(value, '')].filter(([, list]) => list.bitLength !== undefined);
  return found.length === 0 ? undefined : Object.fromEntries(found.map(([path, list]) => [path, list.bitLength]));
}

/** A copy of the value that encodes with those lengths. One for a field that has been removed is passed over. */
export function withBitLengths(value: unknown, lengths: unknown, where: string): unknown {
  if (lengths === undefined) return value;
  const byPath = new Map(Object.entries(checkedRecord(lengths, where)));
  const copy: unknown = structuredClone(value);
  for (const [path, list] of listsIn(copy, '')) {
    const length = byPath.get(path);
    if (length === undefined) continue;
    if (typeof length !== 'number' || !Number.isInteger(length) || length < 0 || length > MAX_NAMED_BITS) {
      throw new EncodeError(`expected a number of bits from 0 to ${MAX_NAMED_BITS}`, `${where}.${path}`);
    }
    Object.defineProperty(list, 'bitLength', { value: length });
  }
  return copy;
}
