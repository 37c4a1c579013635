import type { BerReader } from './reader.js';
import type { BerWriter } from './writer.js';

/** A compiled type. The enclosing type reads and writes its header, so an implicit tag costs nothing. */
export interface Code {
  /** Gives the value of the element whose header `reader` has just read. */
  decode: (reader: BerReader) => unknown;
  /** Writes the contents; or, for a type with no tag of its own, the whole element. */
  encode: (writer: BerWriter, value: unknown) => void;
}

/** How a type looks from outside. */
export interface Shape {
  /** The tags that it can begin with. */
  tags: number[];
  /** What the enclosing type writes before it. A CHOICE and an open type have none. */
  header?: { tag: number; constructed: boolean };
  /** An open type claims every tag. An extensible CHOICE takes a tag that nothing else claims. */
  wildcard?: 'open' | 'extension';
}

export interface Compiled extends Code, Shape {}
