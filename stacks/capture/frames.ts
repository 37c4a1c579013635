// Reads the packets of pcap and pcapng files (draft-ietf-opsawg-pcap and -pcapng).
import { TsleeError } from '../../base/errors.js';
import { CAPTURE_LIMITS } from './limits.js';

export interface Frame {
  /** From 1, as Wireshark counts. */
  readonly number: number;
  /** Since 1970. Absent when the file does not say. */
  readonly micros: number | undefined;
  readonly linkType: number;
  readonly bytes: Buffer;
  /** The capture kept only its start. */
  readonly cut: boolean;
}

interface Interface {
  readonly linkType: number;
  ticksASecond: bigint;
  offsetSeconds: bigint;
}

const PCAP_TICKS_A_MICROSECOND = new Map([
  [0xa1b2c3d4, 1],
  [0xa1b23c4d, 1000],
]);
const BLOCK = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 } as const;
const OPTION = { resolution: 9, offset: 14 } as const;
const BYTE_ORDER = 0x1a2b3c4d;
const GZIP = 0x1f8b;

/** Asks for so many more octets at each step, and gives each packet to `take`. */
class Parser {
  /** Whether the file may end here. */
  atBoundary = false;
  packets = 0;
  private little = true;
  private interfaces: Interface[] = [];

  constructor(private readonly take: (frame: Frame) => void) {}

  *run(): Generator<number, never, Buffer> {
    const magic = yield 4;
    if (magic.readUInt32BE() === BLOCK.section) return yield* this.pcapng();
    this.little = PCAP_TICKS_A_MICROSECOND.has(magic.readUInt32LE());
    const ticks = PCAP_TICKS_A_MICROSECOND.get(this.u32(magic, 0));
    if (ticks) return yield* this.pcap(ticks);
    const advice = magic.readUInt16BE() === GZIP ? 'Unpack it with gunzip.' : "Convert it with Wireshark's editcap.";
    throw new TsleeError('capture', `This is not a pcap or pcapng file. ${advice}`);
  }

  private *pcap(ticks: number): Generator<number, never, Buffer> {
    const linkType = this.u32(yield 20, 16) & 0xffff;
    for (;;) {
      const header = yield* this.next(16);
      const length = this.u32(header, 8);
      if (length > CAPTURE_LIMITS.blockOctets) this.damaged(`a packet claims ${length} octets`);
      const micros = this.u32(header, 0) * 1e6 + Math.floor(this.u32(header, 4) / ticks);
      this.packet(linkType, micros, yield length, this.u32(header, 12));
    }
  }

  private *pcapng(): Generator<number, never, Buffer> {
    for (let type: number = BLOCK.section; ; type = this.u32(yield* this.next(4), 0)) {
      const size = yield 4;
      const opens = type === BLOCK.section;
      if (opens) {
        const order = yield 4;
        this.little = order.readUInt32LE() === BYTE_ORDER;
        if (this.u32(order, 0) !== BYTE_ORDER) this.damaged('a section has no byte order');
        this.interfaces = [];
      }
      const length = this.u32(size, 0);
      const rest = length - (opens ? 12 : 8);
      if (rest < 4 || length > CAPTURE_LIMITS.blockOctets) this.damaged(`a block claims ${length} octets`);
      const block = yield rest;
      if (this.u32(block, rest - 4) !== length) this.damaged("a block's two lengths differ");
      this.block(type, block.subarray(0, -4));
    }
  }

  private *next(length: number): Generator<number, Buffer, Buffer> {
    this.atBoundary = true;
    const bytes = yield length;
    this.atBoundary = false;
    return bytes;
  }

  private block(type: number, body: Buffer): void {
    if (type === BLOCK.interface) return this.describe(body);
    if (type === BLOCK.simplePacket) {
      const length = this.u32(body, 0);
      return this.packet(this.interface(0).linkType, undefined, body.subarray(4, 4 + length), length);
    }
    if (type !== BLOCK.packet && type !== BLOCK.oldPacket) return;
    const source = this.interface(type === BLOCK.packet ? this.u32(body, 0) : this.u16(body, 0));
    const ticks = (BigInt(this.u32(body, 4)) << 32n) | BigInt(this.u32(body, 8));
    const micros = Number((ticks * 1_000_000n) / source.ticksASecond + source.offsetSeconds * 1_000_000n);
    const end = 20 + this.u32(body, 12);
    if (end > body.length) this.damaged('a packet is longer than its block');
    this.packet(source.linkType, micros, body.subarray(20, end), this.u32(body, 16));
  }

  private describe(body: Buffer): void {
    const described = { linkType: this.u16(body, 0), ticksASecond: 1_000_000n, offsetSeconds: 0n };
    for (let at = 8; at + 4 <= body.length; at += 4 + ((this.u16(body, at + 2) + 3) & ~3)) {
      const code = this.u16(body, at);
      const value = body.subarray(at + 4, at + 4 + this.u16(body, at + 2));
      if (code === OPTION.resolution && value.length === 1) {
        described.ticksASecond = (value[0]! & 0x80 ? 2n : 10n) ** BigInt(value[0]! & 0x7f);
      } else if (code === OPTION.offset && value.length === 8) {
        described.offsetSeconds = this.little ? value.readBigInt64LE() : value.readBigInt64BE();
      }
    }
    if (this.interfaces.push(described) > CAPTURE_LIMITS.interfaces) this.damaged('it has too many interfaces');
  }

  private interface(id: number): Interface {
    return this.interfaces[id] ?? this.damaged(`a packet names the interface ${id}, which is not described`);
  }

  private packet(linkType: number, micros: number | undefined, bytes: Buffer, wholeLength: number): void {
    this.take({ number: ++this.packets, micros, linkType, bytes, cut: bytes.length < wholeLength });
  }

  private u16(bytes: Buffer, at: number): number {
    if (at + 2 > bytes.length) this.damaged('a block is too short');
    return this.little ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  private u32(bytes: Buffer, at: number): number {
    if (at + 4 > bytes.length) this.damaged('a block is too short');
    return this.little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private damaged(how: string): never {
    throw new TsleeError('capture', `The capture is damaged after packet ${this.packets}: ${how}.`);
  }
}

/** Takes a file in pieces of any size. A fault throws, once the packets before it have been given. */
export class FrameReader {
  private readonly parser: Parser;
  private readonly steps: Generator<number, never, Buffer>;
  private wanted: number;
  private held: Buffer[] = [];
  private heldLength = 0;
  private total = 0;

  constructor(take: (frame: Frame) => void) {
    this.parser = new Parser(take);
    this.steps = this.parser.run();
    this.wanted = this.steps.next().value;
  }

  write(piece: Buffer): void {
    this.held.push(piece);
    this.heldLength += piece.length;
    this.total += piece.length;
    if (this.heldLength < this.wanted) return;
    let rest = Buffer.concat(this.held);
    while (rest.length >= this.wanted) {
      const bytes = rest.subarray(0, this.wanted);
      rest = rest.subarray(this.wanted);
      this.wanted = this.steps.next(bytes).value;
    }
    this.held = [rest];
    this.heldLength = rest.length;
  }

  end(): void {
    if (this.parser.atBoundary && this.heldLength === 0) return;
    if (this.total < 4) throw new TsleeError('capture', 'This is not a pcap or pcapng file: it is all but empty.');
    throw new TsleeError('capture', `The capture is cut short after packet ${this.parser.packets}.`);
  }
}
