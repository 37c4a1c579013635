import { describe, fail, Fault, within, wrongType } from '../fault.js';
import type { UnknownExtension } from '../schema.js';
import type { Code } from './code.js';
import { BerReader } from './reader.js';
import type { BerWriter } from './writer.js';

/** Anything but one whole element would corrupt the message around it. */
function writeElement(writer: BerWriter, bytes: Uint8Array): void {
  try {
    new BerReader(bytes).readWhole();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    fail(`expected one BER element with its tag and length, but ${error.message}`);
  }
  writer.bytes(bytes);
}

export const openCode: Code = {
  decode: (reader) => reader.view(reader.at, reader.next),
  encode(writer, value) {
    if (!(value instanceof Uint8Array)) wrongType('a Buffer', value);
    writeElement(writer, value);
  },
};

export const unknownCode: Code = {
  decode: (reader) => ({ hex: reader.hex() }),
  encode(writer, value) {
    const hex = (value as Partial<UnknownExtension> | null | undefined)?.hex;
    const bytes = Buffer.from(typeof hex === 'string' ? hex : '', 'hex');
    if (bytes.length * 2 !== hex?.length) wrongType('pairs of hex digits in `hex`', hex);
    writeElement(writer, bytes);
  },
};

export function keepUnknown(
  reader: BerReader,
  kept: UnknownExtension[] = [],
  after: string | undefined,
): UnknownExtension[] {
  kept.push(after === undefined ? { hex: reader.hex() } : { after, hex: reader.hex() });
  return kept;
}

/** Sorts unknown members into places: 0 is before the first known member, 1 is after it, and so on. */
export function placeUnknown(extensions: unknown, names: string[]): unknown[][] {
  const places: unknown[][] = [[], ...names.map(() => [])];
  if (!Array.isArray(extensions)) wrongType('an array', extensions);
  for (const extension of extensions as (UnknownExtension | undefined)[]) {
    const after = extension?.after;
    if (after !== undefined && !names.includes(after)) fail(`\`after\` is ${describe(after)}, which names no member`);
    places[after === undefined ? 0 : names.indexOf(after) + 1]!.push(extension);
  }
  return places;
}

export function writeUnknown(writer: BerWriter, extensions: unknown[]): void {
  try {
    for (const extension of extensions.toReversed()) unknownCode.encode(writer, extension);
  } catch (error) {
    throw within(error, 'unknownExtensions');
  }
}
