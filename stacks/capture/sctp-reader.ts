import { ByteReader } from '../../base/byte-reader.js';
import { RecentMap } from '../../base/recent-map.js';
import { crc32c } from './checksums.js';
import { CAPTURE_LIMITS } from './limits.js';

const DATA = 0;
const FLAG = { last: 1, first: 2 } as const;

interface Piece {
  readonly flags: number;
  readonly bytes: Buffer;
}

/** Whether these octets bear SCTP's checksum, which is how it is found in UDP on any port. */
export function isSctp(packet: Buffer): boolean {
  return packet.length >= 16 && crc32c(Buffer.from(packet).fill(0, 8, 12)) === packet.readUInt32LE(8);
}

/** Finds the user messages in SCTP packets (RFC 9260 §3.3.1, §6.9). */
export class SctpReader {
  retransmitted = 0;
  /** Fragments that are part of no whole message so far. */
  unjoined = 0;
  private readonly seen = new RecentMap<number>(CAPTURE_LIMITS.chunks);
  private readonly pieces = new RecentMap<Piece>(CAPTURE_LIMITS.fragments);

  /** Throws `DecodeError` at a bad chunk, having given the messages before it. */
  read(packet: Buffer, take: (message: Buffer, ppid: number) => void): void {
    const reader = new ByteReader(packet, 'sctp');
    // The ports and the tag name one direction of an association, on whichever of its paths.
    const direction = reader.bytes(12, 'header').toString('hex', 0, 8);
    while (reader.remaining >= 4) {
      const [type, flags] = [reader.u8('type'), reader.u8('flags')];
      const length = reader.u16('length');
      const chunk = reader.section(length - 4, 'chunk');
      reader.skip(Math.min(-length & 3, reader.remaining), 'padding');
      if (type !== DATA) continue;
      const [tsn, , ppid] = [chunk.u32('tsn'), chunk.u32('stream'), chunk.u32('ppid')];
      const bytes = chunk.bytes(chunk.remaining, 'data');
      if (this.isRepeat(`${direction} ${tsn}`, bytes)) continue;
      const message = flags & FLAG.first && flags & FLAG.last ? bytes : this.join(direction, tsn, { flags, bytes });
      if (message) take(message, ppid);
    }
  }

  /** The octets are compared too, since tools that make up captures give every chunk one tag and TSN. */
  private isRepeat(key: string, bytes: Buffer): boolean {
    const sum = crc32c(bytes);
    const repeat = this.seen.get(key) === sum;
    if (repeat) this.retransmitted++;
    else this.seen.set(key, sum);
    return repeat;
  }

  private join(direction: string, tsn: number, { flags, bytes }: Piece): Buffer | undefined {
    const keyOf = (number: number): string => `${direction} ${number >>> 0}`;
    this.pieces.set(keyOf(tsn), { flags, bytes: Buffer.from(bytes) });
    this.unjoined++;
    const edge = (step: number, flag: number): number | undefined => {
      for (let at = tsn, piece; (piece = this.pieces.get(keyOf(at))); at += step) if (piece.flags & flag) return at;
      return undefined;
    };
    const last = edge(1, FLAG.last);
    const first = last === undefined ? undefined : edge(-1, FLAG.first);
    if (first === undefined || last === undefined) return undefined;
    const keys = Array.from({ length: last - first + 1 }, (_, index) => keyOf(first + index));
    const message = Buffer.concat(keys.map((key) => this.pieces.get(key)!.bytes));
    for (const key of keys) this.pieces.delete(key);
    this.unjoined -= keys.length;
    return message;
  }
}
