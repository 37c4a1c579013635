import { randomFillSync } from 'node:crypto';

const ROUNDS = 4;

/**
 * Our transaction ids: a counter through a Feistel network with random round functions. So none repeats within 2^32,
 * and one does not give away the next. Ids are signed 32-bit numbers, which V8 stores without a heap object.
 */
export class TransactionIds {
  private readonly rounds = randomFillSync(new Uint16Array(ROUNDS << 16));
  private counter = 0;

  next(): number {
    this.counter = (this.counter + 1) | 0;
    let left = this.counter >>> 16;
    let right = this.counter & 0xffff;
    for (let round = 0; round < ROUNDS; round++) {
      const mixed = left ^ this.rounds[(round << 16) | right]!;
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
  const octets = Buffer.allocUnsafe(length);
  for (let i = length - 1; i >= 0; i--, id >>= 8) octets[i] = id;
  return octets;
}
