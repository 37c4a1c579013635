import { DecodeError, EncodeError } from '../../../base/errors.js';
import { describe, Fault } from '../fault.js';
import type { Schema } from '../schema.js';
import type { Code } from './code.js';
import { compileMessage } from './compile.js';
import { BerReader } from './reader.js';
import { BerWriter } from './writer.js';

/** Reads and writes the values of one schema. */
export interface Codec<T> {
  /** Reads one value that fills `bytes`. Octets in the result may be views of `bytes`. Throws `DecodeError`. */
  decode(bytes: Uint8Array): T;
  /** Gives a new buffer. Throws `EncodeError`. */
  encode(value: T): Buffer;
}

// A conversion may call another codec, so each encoding in progress has a writer to itself.
const idleWriters: BerWriter[] = [];

/** The BER codec of a schema, compiled on first use. `name` starts the path in its errors. */
export function berCodec<T>(schema: Schema<T>, name: string = ''): Codec<T> {
  let code: Code | undefined;
  return {
    decode(bytes) {
      code ??= compileMessage(schema, name);
      if (!(bytes instanceof Uint8Array)) throw new DecodeError(`expected a Buffer, not ${describe(bytes)}`, name, 0);
      try {
        return code.decode(new BerReader(bytes)) as T;
      } catch (error) {
        throw error instanceof Fault ? new DecodeError(error.message, error.pathFrom(name), error.offset) : error;
      }
    },
    encode(value) {
      code ??= compileMessage(schema, name);
      const writer = idleWriters.pop() ?? new BerWriter();
      try {
        code.encode(writer, value);
        return writer.copy();
      } catch (error) {
        throw error instanceof Fault ? new EncodeError(error.message, error.pathFrom(name)) : error;
      } finally {
        writer.clear();
        idleWriters.push(writer);
      }
    },
  };
}
