import { copyBytes, copyOf } from '../../../base/byte-writer.js';
import { fail } from '../fault.js';
import { MAX_DEPTH, MAX_MESSAGE_OCTETS } from '../limits.js';

/** Writes from the last octet to the first, so each length is known before its header and nothing is moved. */
export class BerWriter {
  buffer: Buffer = Buffer.allocUnsafeSlow(1024);
  /** The octets written, which lie at the end of `buffer`. */
  length = 0;
  depth = 0;

  /** Adds `count` octets in front for the caller to fill, and gives the offset of the first. May replace `buffer`. */
  reserve(count: number): number {
    if (this.length + count > this.buffer.length) this.grow(this.length + count);
    this.length += count;
    return this.buffer.length - this.length;
  }

  u8(value: number): void {
    const at = this.reserve(1);
    this.buffer[at] = value;
  }

  bytes(source: Uint8Array): void {
    const at = this.reserve(source.length);
    copyBytes(source, 0, source.length, this.buffer, at);
  }

  /** Puts a header before all that was written since `length` was `mark`. `form` is 0x20 if constructed. */
  header(tag: number, form: number, mark: number): void {
    const length = this.length - mark;
    if (length >= 0x80 || tag >>> 2 >= 0x1f) return this.longHeader(tag, form, length);
    const at = this.reserve(2);
    this.buffer[at] = ((tag & 3) << 6) | form | (tag >>> 2);
    this.buffer[at + 1] = length;
  }

  /** Steps into a constructed value. The caller lowers `depth` when it is done. */
  enter(): void {
    if (++this.depth > MAX_DEPTH) fail(`nested more than ${MAX_DEPTH} deep`);
  }

  copy(): Buffer {
    return copyOf(this.buffer, this.buffer.length - this.length, this.buffer.length);
  }

  clear(): void {
    this.length = this.depth = 0;
  }

  private longHeader(tag: number, form: number, length: number): void {
    if (length < 0x80) this.u8(length);
    else {
      let count = 0;
      for (; length > 0; length >>>= 8, count++) this.u8(length & 0xff);
      this.u8(0x80 | count);
    }
    const number = tag >>> 2;
    if (number >= 0x1f) {
      this.u8(number & 0x7f);
      for (let rest = number >>> 7; rest > 0; rest >>>= 7) this.u8(0x80 | (rest & 0x7f));
    }
    this.u8(((tag & 3) << 6) | form | Math.min(number, 0x1f));
  }

  private grow(needed: number): void {
    if (needed > MAX_MESSAGE_OCTETS) fail(`the encoding is over the limit of ${MAX_MESSAGE_OCTETS} octets`);
    const larger = Buffer.allocUnsafeSlow(Math.min(needed * 2, MAX_MESSAGE_OCTETS));
    this.buffer.copy(larger, larger.length - this.length, this.buffer.length - this.length);
    this.buffer = larger;
  }
}
