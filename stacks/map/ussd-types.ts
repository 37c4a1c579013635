import { DecodeError } from '../../base/errors.js';
import { asn, type Infer, type Schema, type UnknownExtension } from '../asn1/index.js';
import type { Address } from '../sms/digits.js';
import { decodeUssd, encodeUssd, MAX_USSD_OCTETS, ussdLanguage } from '../sms/ussd-text.js';
import { asHex, IsdnAddressString, Octet } from './common-types.js';

/** USSD-Res of TS 29.002 §17.7.4, with its string as text. */
export interface UssdResult {
  /** Absent when the string is not text in its data coding scheme; `hex` then holds it. */
  text?: string;
  /** The data coding scheme. If absent, it is chosen from the text. */
  dcs?: number;
  /** With the schemes 0x10 and 0x11, the two letters that go before the text. */
  language?: string;
  /** The string's octets, in place of `text`. */
  hex?: string;
  unknownExtensions?: UnknownExtension[];
}

/** USSD-Arg of TS 29.002 §17.7.4, with its string as text. */
export interface UssdArgument extends UssdResult {
  alertingPattern?: number;
  msisdn?: Address;
}

const string = { dcs: Octet, octets: asn.octetString({ size: [1, MAX_USSD_OCTETS] }) };
const WireResult = asn.sequence(string, { extensible: true });
const WireArgument = asn.sequence(
  { ...string, alertingPattern: Octet.optional(), msisdn: asn.implicit(0, IsdnAddressString).optional() },
  { extensible: { after: 'octets' } },
);
type Wire = Infer<typeof WireArgument>;

function shown({ dcs, octets, alertingPattern, msisdn, unknownExtensions }: Wire): UssdArgument {
  let value: UssdArgument;
  try {
    value = { dcs, text: decodeUssd(dcs, octets) };
    const language = ussdLanguage(dcs, octets);
    if (language !== undefined) value.language = language;
  } catch (error) {
    // The operation is well formed all the same: its receiver answers unknownAlphabet, not a reject.
    if (!(error instanceof DecodeError)) throw error;
    value = { dcs, hex: asHex.decode(octets) };
  }
  if (alertingPattern !== undefined) value.alertingPattern = alertingPattern;
  if (msisdn) value.msisdn = msisdn;
  if (unknownExtensions) value.unknownExtensions = unknownExtensions;
  return value;
}

function stringOf({ text, dcs, language, hex }: UssdResult): Wire {
  if (hex !== undefined && dcs !== undefined && text === undefined) return { dcs, octets: asHex.encode(hex) };
  if (typeof text !== 'string') throw new Error("give 'text' as a string, or else 'hex' and 'dcs'");
  const encoded = encodeUssd(text, dcs, language);
  const { length } = encoded.octets;
  if (length > MAX_USSD_OCTETS) throw new Error(`the text takes ${length} octets, and at most ${MAX_USSD_OCTETS} fit`);
  return { dcs: encoded.dcs, octets: encoded.octets };
}

function wire(value: UssdArgument): Wire {
  if (typeof value !== 'object' || value === null) throw new Error("expected an object with 'text'");
  const fields = stringOf(value);
  if (value.alertingPattern !== undefined) fields.alertingPattern = value.alertingPattern;
  if (value.msisdn !== undefined) fields.msisdn = value.msisdn;
  if (value.unknownExtensions !== undefined) fields.unknownExtensions = value.unknownExtensions;
  return fields;
}

export const UssdArg: Schema<UssdArgument> = WireArgument.convert({ decode: shown, encode: wire });
export const UssdRes: Schema<UssdResult> = WireResult.convert<UssdResult>({ decode: shown, encode: wire });

export const MAX_USER_DATA = 200;
/** The text of phase 1 USSD (TS 24.080 §4.4.2). */
export const SsUserData = asn.ia5String({ size: [1, MAX_USER_DATA] });
