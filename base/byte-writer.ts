/** Up to this length V8 keeps a buffer's octets on its own heap, and a loop beats a call into native code. */
export const SHORT_BUFFER = 64;

/** A buffer for the caller to fill. A short one costs less than a view of the shared pool, and pins nothing. */
export function newBuffer(length: number): Buffer {
  return length <= SHORT_BUFFER ? Buffer.alloc(length) : Buffer.allocUnsafe(length);
}

/** A copy of `source[start, end)`. */
export function copyOf(source: Uint8Array, start: number, end: number): Buffer {
  const copy = newBuffer(end - start);
  copyBytes(source, start, end, copy, 0);
  return copy;
}

/** A copy of the first `length` octets, for keeping: one from the shared pool would keep a whole slab alive. */
export function unpooledCopy(source: Buffer, length: number = source.length): Buffer {
  const copy = Buffer.allocUnsafeSlow(length);
  source.copy(copy, 0, 0, length);
  return copy;
}

/** Copies `source[start, end)` to `target` at `at`. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start <= SHORT_BUFFER) for (let i = start; i < end; i++) target[at++] = source[i]!;
  else if (start === 0 && end === source.length) target.set(source, at);
  else target.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
}

/** A growing buffer, big-endian unless a method says otherwise. Keep one and reuse it: `take` empties it. */
export class ByteWriter {
  buffer: Buffer;
  length = 0;

  constructor(capacity: number = 512) {
    this.buffer = Buffer.allocUnsafeSlow(capacity);
  }

  /** Adds `count` octets for the caller to fill, and gives the offset of the first. It may replace `buffer`. */
  reserve(count: number): number {
    const at = this.length;
    if (at + count > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(at + count, this.buffer.length * 2));
      this.buffer.copy(larger, 0, 0, at);
      this.buffer = larger;
    }
    this.length = at + count;
    return at;
  }

  u8(value: number): void {
    const at = this.reserve(1);
    this.buffer[at] = value;
  }

  u16(value: number): void {
    this.setU16(this.reserve(2), value);
  }

  u16le(value: number): void {
    this.u16(((value & 0xff) << 8) | (value >>> 8));
  }

  u32(value: number): void {
    this.setU32(this.reserve(4), value);
  }

  bytes(source: Uint8Array, start: number = 0, end: number = source.length): void {
    const at = this.reserve(end - start);
    copyBytes(source, start, end, this.buffer, at);
  }

  setU16(at: number, value: number): void {
    this.buffer[at] = value >>> 8;
    this.buffer[at + 1] = value;
  }

  setU32(at: number, value: number): void {
    this.setU16(at, value >>> 16);
    this.setU16(at + 2, value);
  }

  /** Forgets what was written. Call it before a message too, since an encoder that threw leaves half of one. */
  reset(): void {
    this.length = 0;
  }

  /** A copy of what was written. The writer is then empty. */
  take(): Buffer {
    const bytes = copyOf(this.buffer, 0, this.length);
    this.length = 0;
    return bytes;
  }
}
