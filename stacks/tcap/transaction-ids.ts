import { randomFillSync } from 'node:crypto';
import { newBuffer } from '../../base/byte-writer.js';

const ROUNDS = 8;

/**
 * Our transaction ids: a counter through a Feistel network with random round keys. So none repeats within 2^32,
 * and one does not give away the next. Ids are signed 32-bit numbers, which V8 stores without a heap object.
 */
export class TransactionIds {
  private readonly keys = randomFillSync(new Int32Array(2 * ROUNDS));
  private counter = 0;

  next(): number {
    this.counter = (this.counter + 1) | 0;
    let left = this.counter >>> 16;
    let right = this.counter & 0xffff;
    for (let round = 0; round < ROUNDS; round++) {
      const spread = Math.imul(right ^ this.keys[2 * round]!, 0x85ebca6b);
      const mixed = left ^ (Math.imul(spread ^ (spread >>> 15), this.keys[2 * round + 1]! | 1) >>> 16);
      left = right;
      right = mixed;
    }
    return (left << 16) | right;
  }
}

export function idNumber(octets: Buffer): number {
  let id = 0;
  for (let i = 0; i < octets.length; i++) id = (id << 8) | octets[i]!;
  return id;
}

export function idOctets(id: number, length: number): Buffer {
  const octets = newBuffer(length);
  for (let i = length - 1; i >= 0; i--, id >>= 8) octets[i] = id;
  return octets;
}
