import { copyOf, SHORT_BUFFER } from '../../../base/byte-writer.js';
import { fail } from '../fault.js';
import { MAX_DEPTH, MAX_MESSAGE_OCTETS } from '../limits.js';
import { END, tagText } from './tag.js';

const INDEFINITE = -1;
const TOO_DEEP = `nested more than ${MAX_DEPTH} deep`;

/** Walks BER elements. Its fields describe the element last read, whose length always looks definite. */
export class BerReader {
  readonly bytes: Buffer;
  tag = END;
  constructed = false;
  /** Where the element begins, where its contents begin and end, and where the next element begins. */
  at = 0;
  start = 0;
  end = 0;
  next = 0;
  depth = 0;
  /** The ends of indefinite elements. One scan finds all the nested ones, which keeps the work linear. */
  private ends: Map<number, number> | undefined = undefined;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads the one element that must fill the input. */
  readWhole(): number {
    const length = this.bytes.length;
    if (length > MAX_MESSAGE_OCTETS) fail(`${length} octets is over the limit of ${MAX_MESSAGE_OCTETS}`, 0);
    return this.readOnly(0, length);
  }

  /** Reads the one element that must fill `[at, limit)`. */
  readOnly(at: number, limit: number): number {
    if (this.read(at, limit) === END) fail('a value is missing', at);
    if (this.next !== limit) fail(`${limit - this.next} octets follow the value`, this.next);
    return this.tag;
  }

  /** Reads the header at `at` and gives its tag, or END at `limit`. */
  read(at: number, limit: number): number {
    if (at >= limit) return END;
    const first = this.bytes[at]!;
    if (at + 1 < limit && (first & 0x1f) !== 0x1f && (first & 0xdf) !== 0) {
      const length = this.bytes[at + 1]!;
      if (length < 0x80 && at + 2 + length <= limit) {
        this.at = at;
        this.start = at + 2;
        this.end = this.next = at + 2 + length;
        this.constructed = (first & 0x20) !== 0;
        return (this.tag = ((first & 0x1f) << 2) | (first >> 6));
      }
    }
    return this.readAnyForm(at, limit);
  }

  /** Steps into the element, which must be constructed. The caller lowers `depth` when it is done. */
  enter(): void {
    if (!this.constructed) fail(`${tagText(this.tag)} must be constructed`, this.at);
    if (++this.depth > MAX_DEPTH) fail(TOO_DEEP, this.at);
  }

  /** The length of the element's contents, which must be primitive. */
  primitive(): number {
    if (this.constructed) fail(`${tagText(this.tag)} must be primitive`, this.at);
    return this.end - this.start;
  }

  /** The contents of each part of a constructed string, whose parts are tagged `tag` or `otherTag`. */
  segments(tag: number, otherTag: number, found: Buffer[] = []): Buffer[] {
    if (!this.constructed) {
      found.push(this.bytes.subarray(this.start, this.end));
      return found;
    }
    this.enter();
    const end = this.end;
    for (let at = this.start; this.read(at, end) !== END;) {
      if (this.tag !== tag && this.tag !== otherTag) fail(`${tagText(this.tag)} is not a part of this string`, at);
      at = this.next;
      this.segments(tag, otherTag, found);
    }
    this.depth--;
    return found;
  }

  /** A view, or a copy where that is cheaper. */
  view(start: number, end: number): Buffer {
    return end - start <= SHORT_BUFFER ? copyOf(this.bytes, start, end) : this.bytes.subarray(start, end);
  }

  /** The whole element, in hex. */
  hex(): string {
    return this.bytes.toString('hex', this.at, this.next);
  }

  private readAnyForm(at: number, limit: number): number {
    this.header(at, limit);
    if (this.end === INDEFINITE) {
      const end = this.ends?.get(at) ?? this.findEnds(at, limit);
      this.header(at, limit);
      this.end = end;
      this.next = end + 2;
    }
    return this.tag;
  }

  private findEnds(outermost: number, limit: number): number {
    const ends = (this.ends ??= new Map<number, number>());
    const open = [outermost];
    let at = this.start;
    while (open.length > 0) {
      if (at + 2 > limit) fail('an indefinite length has no end-of-contents', open.at(-1));
      if (this.bytes[at] === 0 && this.bytes[at + 1] === 0) {
        ends.set(open.pop()!, at);
        at += 2;
        continue;
      }
      this.header(at, limit);
      if (this.end === INDEFINITE && open.push(at) + this.depth > MAX_DEPTH) fail(TOO_DEEP, at);
      at = this.end === INDEFINITE ? this.start : this.end;
    }
    return at - 2;
  }

  private header(at: number, limit: number): void {
    const bytes = this.bytes;
    const first = bytes[at]!;
    let position = at + 1;
    let number = first & 0x1f;
    if (number === 0x1f) {
      number = 0;
      do {
        if (position >= limit) fail('the tag is cut short', at);
        if (position > at + 4) fail('the tag number is too large', at);
        number = (number << 7) | (bytes[position]! & 0x7f);
      } while (bytes[position++]! & 0x80);
    }
    this.at = at;
    this.tag = (number << 2) | (first >> 6);
    this.constructed = (first & 0x20) !== 0;
    if (this.tag === 0) fail('end-of-contents stands where a value should', at);
    if (position >= limit) fail('the length is missing', at);
    let length = bytes[position++]!;
    if (length === 0x80) {
      if (!this.constructed) fail('a primitive value cannot have an indefinite length', at);
      this.start = position;
      this.end = INDEFINITE;
      return;
    }
    if (length === 0xff) fail('the length octet 0xff is reserved', at);
    if (length > 0x80) {
      const stop = position + (length & 0x7f);
      if (stop > limit) fail('the length is cut short', at);
      for (length = 0; position < stop; position++) length = length * 256 + bytes[position]!;
    }
    if (length > limit - position) {
      fail(`${tagText(this.tag)} has length ${length}, but ${limit - position} octets remain`, at);
    }
    this.start = position;
    this.end = this.next = position + length;
  }
}
