import { copyOf, SHORT_BUFFER } from '../../base/byte-writer.js';
import { DecodeError, EncodeError } from '../../base/errors.js';
import type { Parameter } from './operation.js';

export function encodeParameter(parameter: Parameter | undefined, value: unknown, owner: string): Buffer | undefined {
  if (value === undefined && (!parameter || parameter.optional)) return undefined;
  if (!parameter) throw new EncodeError('it takes no value here. Leave it out.', owner);
  return parameter.codec.encode(value);
}

/** A parameter that nothing declares is ignored, since a later version of the operation may have added it. */
export function decodeParameter(parameter: Parameter | undefined, bytes: Buffer | undefined): unknown {
  if (!parameter || (!bytes && parameter.optional)) return undefined;
  if (!bytes) throw new DecodeError('it is missing', 'parameter', 0);
  // The value outlives the receive buffer, and its long octet strings are views of what it was read from.
  return parameter.codec.decode(bytes.length <= SHORT_BUFFER ? bytes : copyOf(bytes, 0, bytes.length));
}
