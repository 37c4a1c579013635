import { DecodeError, EncodeError } from '../../base/errors.js';
import { chooseAlphabet, fitText } from './alphabet.js';
import { cbsCoding } from './cbs-coding.js';
import { gsm7Length, packSeptets, septetsOf, textOfSeptets, unpack } from './gsm7.js';
import { decodeUcs2, encodeUcs2 } from './ucs2.js';

/** The longest USSD string (TS 29.002, maxUSSD-StringLength): 182 septets, or 80 UCS-2 code units. */
export const MAX_USSD_OCTETS = 160;

const CR = 0x0d;
const DCS_GSM7 = 0x0f;
const DCS_UCS2 = 0x48;

/** A USSD text as it travels. */
export interface UssdString {
  /** The data coding scheme, from the cell-broadcast table. */
  readonly dcs: number;
  readonly octets: Buffer;
  /** With the schemes 0x10 and 0x11, the two letters that go before the text. */
  readonly language?: string;
}

/**
 * TS 23.038 §6.1.2.3.1: seven spare bits hold a CR, lest they read as `@`, and a real CR in that place is doubled.
 * A USSD string cannot be empty, so a lone CR stands for the empty text, and a real one is doubled there too.
 */
function needsCr(septets: number, endsInCr: boolean): boolean {
  return septets === 0 || septets % 8 === 7 || (endsInCr && (septets === 1 || septets % 8 === 0));
}

function packPadded(text: string): Buffer {
  const septets = septetsOf(text);
  if (needsCr(septets.length, text.endsWith('\r'))) septets.push(CR);
  return packSeptets(septets);
}

function unpackPadded(octets: Uint8Array): string {
  const count = Math.floor((octets.length * 8) / 7);
  const septets = unpack(octets, count, 0);
  if ((count === 1 || count % 8 === 0) && count > 0 && septets[count - 1] === CR) septets.pop();
  return textOfSeptets(septets);
}

/**
 * Encodes a text of any length; `ussdLength` and `fitUssd` tell what fits a message. With no `dcs`, the alphabet is
 * chosen from the text. The schemes 0x10 and 0x11 need a `language`.
 */
export function encodeUssd(text: string, dcs?: number, language?: string): UssdString {
  dcs ??= chooseAlphabet(text) === 'ucs2' ? DCS_UCS2 : DCS_GSM7;
  const { alphabet, languagePrefix } = cbsCoding(dcs);
  if (alphabet === 'data') throw new EncodeError(`${notText(dcs)}. Use 0x0f or 0x48.`, 'dcs');
  if (!languagePrefix) return { dcs, octets: alphabet === 'gsm7' ? packPadded(text) : encodeUcs2(text || '\r') };
  if (language === undefined || language.length !== 2 || gsm7Length(language) !== 2) {
    throw new EncodeError("this data coding scheme needs two letters, such as 'en'.", 'language');
  }
  if (alphabet === 'gsm7') return { dcs, octets: packPadded(`${language}\r${text}`), language };
  return { dcs, octets: Buffer.concat([packSeptets(septetsOf(language)), encodeUcs2(text)]), language };
}

/** The text, less padding and language. Throws `DecodeError` when the octets are not text in that scheme. */
export function decodeUssd(dcs: number, octets: Uint8Array): string {
  const { alphabet, languagePrefix } = cbsCoding(dcs);
  if (alphabet === 'data') throw new DecodeError(notText(dcs), 'dcs', 0);
  if (alphabet === 'gsm7') return languagePrefix ? unpackPadded(octets).slice(3) : unpackPadded(octets);
  return decodeUcs2(languagePrefix ? octets.subarray(2) : octets);
}

/** The language that the octets start with, if the scheme says that they do. */
export function ussdLanguage(dcs: number, octets: Uint8Array): string | undefined {
  return cbsCoding(dcs).languagePrefix && octets.length >= 2 ? textOfSeptets(unpack(octets, 2, 0)) : undefined;
}

/** How many octets `encodeUssd` makes of the text. */
export function ussdLength(text: string): number {
  const septets = gsm7Length(text);
  if (septets === undefined) return text.length * 2;
  return Math.ceil(((needsCr(septets, text.endsWith('\r')) ? septets + 1 : septets) * 7) / 8);
}

/**
 * The length of the longest start of `text` that fits `maxOctets` with `suffix` after it, in whichever alphabet that
 * screen needs; 0 when nothing fits. It splits neither an escape nor a surrogate pair.
 */
export function fitUssd(text: string, maxOctets: number = MAX_USSD_OCTETS, suffix: string = ''): number {
  const suffixSeptets = gsm7Length(suffix) ?? Infinity;
  let end = Math.max(
    fitText(text, 'gsm7', Math.floor((maxOctets * 8) / 7) - suffixSeptets),
    fitText(text, 'ucs2', maxOctets / 2 - suffix.length),
  );
  // A doubled CR can take one octet more.
  while (end > 0 && ussdLength(text.slice(0, end) + suffix) > maxOctets) end--;
  return end;
}

function notText(dcs: number): string {
  return `the data coding scheme 0x${dcs.toString(16).padStart(2, '0')} does not stand for plain text`;
}
