import { ByteReader } from '../../base/byte-reader.js';
import { checkedInteger, checkedOctets, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import { MAX_POINT_CODES, type Variant } from '../mtp/point-code.js';
import type { GlobalTitle, SccpAddress } from './service.js';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

// The address indicator (Q.713 §3.4.1). Bits 3 to 6 hold the global title's form.
const HAS_POINT_CODE = 0x01;
const HAS_SSN = 0x02;
const ROUTE_ON_SSN = 0x40;
const NATIONAL = 0x80;
// T1.112.3 §3.4.1 swaps the two bits, and the two fields.
const ANSI_HAS_SSN = 0x01;
const ANSI_HAS_POINT_CODE = 0x02;

const BCD_ODD = 1;
const BCD_EVEN = 2;
const SIGNALS = '0123456789abcdef';

/** Reads the address in `buffer[start, end)`. Octets left over after one with no global title are ignored. */
export function parseAddress(buffer: Buffer, start: number, end: number, path: string, variant: Variant): SccpAddress {
  const reader = new ByteReader(buffer, path, start, end);
  const indicator = reader.u8('indicator');
  const address: Mutable<SccpAddress> = { routeOn: indicator & ROUTE_ON_SSN ? 'ssn' : 'gt' };
  const layout = layoutOf(variant, (indicator & NATIONAL) !== 0);
  let form = (indicator >> 2) & 0x0f;
  if (layout === 'ansi') {
    if (indicator & ANSI_HAS_SSN) address.ssn = reader.u8('ssn');
    if (indicator & ANSI_HAS_POINT_CODE) address.pointCode = buffer.readUIntLE(reader.skip(3, 'pointCode'), 3);
    if (form > 2) reader.fail('indicator', `has global title indicator ${form}, and ANSI defines 0 to 2`, start);
    if (form === 1) form = 3;
  } else {
    if (indicator & HAS_POINT_CODE) address.pointCode = reader.u16le('pointCode') & MAX_POINT_CODES[layout];
    if (indicator & HAS_SSN) address.ssn = reader.u8('ssn');
    if (form > 4) reader.fail('indicator', `has global title indicator ${form}, and ITU defines 0 to 4`, start);
  }
  if (form > 0) address.globalTitle = Object.freeze(parseTitle(reader, form));
  if (indicator & NATIONAL || variant === 'ansi') address.national = (indicator & NATIONAL) !== 0;
  return address;
}

/** In an ANSI network, an address without the national bit is laid out as ITU's are. */
function layoutOf(variant: Variant, national: boolean): Variant {
  return variant === 'ansi' && !national ? 'itu' : variant;
}

/** `form` is ITU's global title indicator. */
function parseTitle(reader: ByteReader, form: number): GlobalTitle {
  const title: Mutable<GlobalTitle> = { digits: '' };
  let scheme = BCD_EVEN;
  if (form >= 2) title.translationType = reader.u8('globalTitle.translationType');
  if (form >= 3) {
    const octet = reader.u8('globalTitle.numberingPlan');
    title.numberingPlan = octet >> 4;
    scheme = octet & 0x0f;
  }
  if (form === 1 || form === 4) {
    const octet = reader.u8('globalTitle.natureOfAddress');
    title.natureOfAddress = octet & 0x7f;
    if (form === 1 && octet & 0x80) scheme = BCD_ODD;
  }
  const { buffer, offset, end } = reader;
  if (scheme === BCD_ODD || scheme === BCD_EVEN) {
    const codes = [];
    const count = (end - offset) * 2 - (scheme === BCD_ODD ? 1 : 0);
    for (let i = 0; i < count; i++)
      codes.push(SIGNALS.charCodeAt((buffer[offset + (i >> 1)]! >> ((i & 1) * 4)) & 0x0f));
    title.digits = String.fromCharCode(...codes);
  } else {
    title.digits = buffer.toString('hex', offset, end);
    title.encodingScheme = scheme;
  }
  return title;
}

/** An address's octets, without their length. Throws `EncodeError`. */
export function serializeAddress(address: SccpAddress, path: string, variant: Variant): number[] {
  checkedRecord(address, path);
  const { routeOn, pointCode, ssn, globalTitle, national = variant === 'ansi' } = address;
  if (routeOn !== 'ssn' && routeOn !== 'gt') throw new EncodeError("must be 'ssn' or 'gt'", `${path}.routeOn`);
  const layout = layoutOf(variant, national);
  const ansi = layout === 'ansi';
  let indicator = (routeOn === 'ssn' ? ROUTE_ON_SSN : 0) | (national ? NATIONAL : 0);
  const octets = [0];
  if (pointCode !== undefined) {
    indicator |= ansi ? ANSI_HAS_POINT_CODE : HAS_POINT_CODE;
    checkedInteger(pointCode, MAX_POINT_CODES[layout], `${path}.pointCode`);
    octets.push(pointCode & 0xff, (pointCode >> 8) & 0xff);
    if (ansi) octets.push(pointCode >> 16);
  }
  if (ssn !== undefined) {
    indicator |= ansi ? ANSI_HAS_SSN : HAS_SSN;
    octets.splice(ansi ? 1 : octets.length, 0, checkedInteger(ssn, 255, `${path}.ssn`));
  }
  if (globalTitle !== undefined) indicator |= appendTitle(octets, globalTitle, `${path}.globalTitle`, ansi) << 2;
  if (octets.length > 255) throw new EncodeError(`is ${octets.length} octets long, and 255 is the most`, path);
  octets[0] = indicator;
  return octets;
}

/** Gives the global title indicator. ANSI's titles have no nature of address, so it is left out. */
function appendTitle(octets: number[], title: GlobalTitle, path: string, ansi: boolean): number {
  checkedRecord(title, path);
  const { digits, translationType, numberingPlan, natureOfAddress, encodingScheme } = title;
  if (typeof digits !== 'string' || !/^[0-9a-f]{0,510}$/i.test(digits)) {
    throw new EncodeError('must be a string of up to 510 digits, 0 to 9 and a to f', `${path}.digits`);
  }
  const odd = digits.length % 2 === 1;
  const hasNature = natureOfAddress !== undefined && !ansi;
  const hasPlan = numberingPlan !== undefined || encodingScheme !== undefined;
  const form = hasPlan || (hasNature && translationType !== undefined) ? (hasNature ? 4 : 3) : hasNature ? 1 : 2;
  if (form >= 2) octets.push(checkedInteger(translationType, 255, `${path}.translationType`));
  if (form >= 3) {
    const scheme = checkedInteger(encodingScheme ?? (odd ? BCD_ODD : BCD_EVEN), 15, `${path}.encodingScheme`);
    octets.push((checkedInteger(numberingPlan, 15, `${path}.numberingPlan`) << 4) | scheme);
  }
  if (hasNature) {
    octets.push(checkedInteger(natureOfAddress, 127, `${path}.natureOfAddress`) | (form === 1 && odd ? 0x80 : 0));
  }
  if (encodingScheme !== undefined) octets.push(...checkedOctets(digits, `${path}.digits`));
  else for (let i = 0; i < digits.length; i += 2) octets.push(signalAt(digits, i) | (signalAt(digits, i + 1) << 4));
  return ansi && form === 3 ? 1 : form;
}

/** The value of a hex digit, or the filler 0 past the end. */
export function signalAt(digits: string, index: number): number {
  if (index >= digits.length) return 0;
  const code = digits.charCodeAt(index);
  return (code & 0x0f) + (code > 0x39 ? 9 : 0);
}
