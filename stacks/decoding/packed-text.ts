import { gsm7Length, septetsOf } from '../sms/gsm7.js';

const STAR = 0x2a;

const septetAt = (bytes: Buffer, bit: number): number =>
  ((bytes[bit >> 3]! | ((bytes[(bit >> 3) + 1] ?? 0) << 8)) >> (bit & 7)) & 0x7f;

function setSeptet(bytes: Buffer, bit: number, septet: number): void {
  const flip = (septetAt(bytes, bit) ^ septet) << (bit & 7);
  bytes[bit >> 3]! ^= flip & 0xff;
  if (flip > 0xff) bytes[(bit >> 3) + 1]! ^= flip >> 8;
}

/** A copy in which each of `texts`, wherever it stands in packed 7-bit text, is as many stars. */
export function blankPacked(source: Buffer, texts: readonly string[]): Buffer {
  const bytes = Buffer.from(source);
  for (const text of texts) {
    if (!gsm7Length(text)) continue;
    const septets = septetsOf(text);
    for (let bit = 0; bit + septets.length * 7 <= bytes.length * 8; bit++) {
      let same = 0;
      while (same < septets.length && septetAt(bytes, bit + same * 7) === septets[same]) same++;
      if (same === septets.length) while (same-- > 0) setSeptet(bytes, bit + same * 7, STAR);
    }
  }
  return bytes;
}
