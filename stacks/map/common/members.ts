import { asn, type Optional, type Schema, type UnknownExtension } from '../../asn1/index.js';
import type { Members, SequenceValue } from '../../asn1/schema.js';
import { asHex } from './strings.js';

// Short forms for what nearly every MAP type is made of. MAP's modules have IMPLICIT TAGS.

/** `[tag] Type`. */
export const at = asn.implicit;

/** `[tag] Type OPTIONAL`. */
export const opt = <T>(tag: number, type: Schema<T>): Optional<T> => asn.implicit(tag, type).optional();

/** `[tag] NULL OPTIONAL`, or with no tag `NULL OPTIONAL`. */
export const flag = (tag?: number): Optional<true> =>
  tag === undefined ? asn.flag().optional() : opt(tag, asn.flag());

/** `SEQUENCE SIZE (1..most) OF Type`. */
export const listOf = <T>(item: Schema<T>, most: number): Schema<T[]> => asn.sequenceOf(item, { size: [1, most] });

/** A SEQUENCE with `...` in it. In BER the marker's place makes no difference. */
export const extensible = <M extends Members>(
  members: M,
): Schema<SequenceValue<M, { unknownExtensions?: UnknownExtension[] }>> => asn.sequence(members, { extensible: true });

/** For an ENUMERATED with `...` in it. */
export const OPEN_ENDED = { extensible: true } as const;

// TS 29.002 §17.7.11.

export const PrivateExtension = asn.sequence({ extId: asn.oid(), extType: asn.open().convert(asHex).optional() });

export const ExtensionContainer = extensible({
  privateExtensionList: opt(0, listOf(PrivateExtension, 10)),
  pcsExtensions: opt(1, extensible({})),
});

/** The untagged member of that name. */
export const extensionContainer = ExtensionContainer.optional();

/** The many results and error parameters that hold nothing else. */
export const OnlyExtensions = extensible({ extensionContainer });
