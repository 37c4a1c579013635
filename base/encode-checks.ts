import { EncodeError } from './errors.js';

// Values to encode may come from JSON, so an encoder checks each one whatever its type says.

export function checkedInteger(value: unknown, max: number, path: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new EncodeError(`must be a whole number from 0 to ${max}`, path);
}

/** Takes octets, or their hex. */
export function checkedOctets(value: unknown, path: string): Uint8Array {
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  if (typeof value === 'string' && value.length % 2 === 0 && !/[^0-9a-f]/i.test(value)) {
    return Buffer.from(value, 'hex');
  }
  throw new EncodeError('must be octets, or an even number of hex digits', path);
}

export function checkedList(value: unknown, path: string): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new EncodeError('must be a list', path);
}

export function checkedRecord(value: unknown, path: string): Readonly<Record<string, unknown>> {
  if (typeof value === 'object' && value !== null) return value as Record<string, unknown>;
  throw new EncodeError('must be an object', path);
}
