import { DecodeError } from './errors.js';

/** A bounds-checked cursor. Each read names its field, and running short throws a `DecodeError` that says where. */
export class ByteReader {
  constructor(
    readonly buffer: Buffer,
    /** The start of every error's path, such as `sccp`. */
    readonly path: string,
    public offset: number = 0,
    public end: number = buffer.length,
  ) {}

  get remaining(): number {
    return this.end - this.offset;
  }

  u8(field: string): number {
    return this.buffer[this.skip(1, field)]!;
  }

  u16(field: string): number {
    const at = this.skip(2, field);
    return (this.buffer[at]! << 8) | this.buffer[at + 1]!;
  }

  u16le(field: string): number {
    const at = this.skip(2, field);
    return this.buffer[at]! | (this.buffer[at + 1]! << 8);
  }

  u32(field: string): number {
    const { buffer } = this;
    const at = this.skip(4, field);
    return ((buffer[at]! << 24) | (buffer[at + 1]! << 16) | (buffer[at + 2]! << 8) | buffer[at + 3]!) >>> 0;
  }

  /** A view, not a copy: whoever keeps it keeps the whole buffer alive. */
  bytes(length: number, field: string): Buffer {
    const at = this.skip(length, field);
    return this.buffer.subarray(at, at + length);
  }

  /** A reader over the next `length` octets, whose errors still count offsets from the buffer's start. */
  section(length: number, field: string): ByteReader {
    const at = this.skip(length, field);
    return new ByteReader(this.buffer, this.path, at, at + length);
  }

  /** Steps over `length` octets and gives the offset of the first. */
  skip(length: number, field: string): number {
    const at = this.offset;
    if (length < 0 || length > this.end - at) this.fail(field, `needs ${length} octets, ${this.end - at} are left`);
    this.offset = at + length;
    return at;
  }

  fail(field: string, reason: string, offset: number = this.offset): never {
    throw new DecodeError(reason, field ? `${this.path}.${field}` : this.path, offset);
  }
}
