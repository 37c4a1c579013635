import { fail, wrongType } from '../fault.js';
import { MAX_OID_OCTETS } from '../limits.js';
import type { Code } from './code.js';

const CACHE_SIZE = 256;
const TOO_LONG = `an object identifier has 1 to ${MAX_OID_OCTETS} octets`;

// A network uses a few dozen identifiers over and over. Both caches are bounded, whatever peers send.
const decoded = new Array<{ octets: Uint8Array; text: string } | undefined>(CACHE_SIZE).fill(undefined);
const encoded = new Map<unknown, Uint8Array>();

function textOf(octets: Uint8Array, offset: number): string {
  if (octets.at(-1)! & 0x80) fail('the object identifier is cut short', offset);
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const octet of octets) {
    arc = (arc << 7n) | BigInt(octet & 0x7f);
    if (octet & 0x80) continue;
    if (arcs.length > 0) arcs.push(arc);
    else if (arc < 80n) arcs.push(arc / 40n, arc % 40n);
    else arcs.push(2n, arc - 80n);
    arc = 0n;
  }
  return arcs.join('.');
}

function octetsOf(text: unknown): Uint8Array {
  if (typeof text === 'string' && text.length > MAX_OID_OCTETS * 4 + 2) fail(TOO_LONG);
  if (typeof text !== 'string' || !/^([01]\.[1-3]?\d|2\.\d+)(\.\d+)*$/.test(text)) {
    wrongType('an object identifier such as "0.4.0.0.1.0.19.2"', text);
  }
  const [first, second, ...others] = text.split('.').map(BigInt);
  const octets = [first! * 40n + second!, ...others].flatMap((arc) => {
    const groups = [Number(arc & 0x7fn)];
    for (let rest = arc >> 7n; rest > 0n; rest >>= 7n) groups.unshift(Number(rest & 0x7fn) | 0x80);
    return groups;
  });
  if (octets.length > MAX_OID_OCTETS) fail(TOO_LONG);
  return Uint8Array.from(octets);
}

export const oidCode: Code = {
  decode(reader) {
    const length = reader.primitive();
    if (length === 0 || length > MAX_OID_OCTETS) fail(TOO_LONG, reader.at);
    const { bytes, start, end } = reader;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash + bytes[at]! + 1, 0x9e3779b1);
    const slot = (hash >>> 24) % CACHE_SIZE;
    const known = decoded[slot];
    if (known?.octets.length === length) {
      let same = 0;
      while (same < length && known.octets[same] === bytes[start + same]) same++;
      if (same === length) return known.text;
    }
    const octets = new Uint8Array(bytes.subarray(start, end));
    const text = textOf(octets, reader.at);
    decoded[slot] = { octets, text };
    return text;
  },
  encode(writer, value) {
    let octets = encoded.get(value);
    if (!octets) {
      octets = octetsOf(value);
      if (encoded.size >= CACHE_SIZE) encoded.clear();
      encoded.set(value, octets);
    }
    writer.bytes(octets);
  },
};
