// Wraps messages in the IPv4 packets that could have carried them.
import { crc32c, internetChecksum } from './checksums.js';

/** `ip` is dotted IPv4. */
export interface End {
  readonly ip: string;
  readonly port: number;
}

/** 0 is the end that spoke first. */
export type Side = 0 | 1;

/** One connection. It gives the packets for each message in turn. */
export type Flow = (from: Side, message: Buffer) => Buffer[];

type Ends = readonly [End, End];

const PROTOCOL = { tcp: 6, udp: 17, sctp: 132 } as const;
const TCP = { syn: 0x02, push: 0x08, ack: 0x10 } as const;
/** Of one TCP segment or SCTP chunk. */
const MAX_PAYLOAD = 32_768;
const MAX_DATAGRAM = 65_507;

const other = (side: Side): Side => (side === 0 ? 1 : 0);

function addresses(ends: Ends, from: Side): Buffer {
  return Buffer.from([ends[from], ends[other(from)]].flatMap(({ ip }) => ip.split('.').map(Number)));
}

/** All three transports start with the two ports. */
function segment(ends: Ends, from: Side, headerLength: number, payload: Buffer, padding: number = 0): Buffer {
  const bytes = Buffer.alloc(headerLength + payload.length + padding);
  bytes.writeUInt16BE(ends[from].port, 0);
  bytes.writeUInt16BE(ends[other(from)].port, 2);
  payload.copy(bytes, headerLength);
  return bytes;
}

function transportChecksum(ends: Ends, from: Side, protocol: number, bytes: Buffer): number {
  return internetChecksum(addresses(ends, from), Buffer.of(0, protocol, bytes.length >> 8, bytes.length & 0xff), bytes);
}

function ipPacket(ends: Ends, from: Side, protocol: number, payload: Buffer): Buffer {
  const header = Buffer.concat([Buffer.of(0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, protocol, 0, 0), addresses(ends, from)]);
  header.writeUInt16BE(header.length + payload.length, 2);
  header.writeUInt16BE(internetChecksum(header), 10);
  return Buffer.concat([header, payload]);
}

function pieces(message: Buffer): Buffer[] {
  const length = Math.ceil(message.length / MAX_PAYLOAD);
  return Array.from({ length }, (_, index) => message.subarray(index * MAX_PAYLOAD, (index + 1) * MAX_PAYLOAD));
}

/** It opens with a handshake, and acknowledges each segment. */
export function tcpFlow(ends: Ends): Flow {
  const next: [number, number] = [0, 0];
  const packet = (from: Side, flags: number, payload: Buffer = Buffer.alloc(0)): Buffer => {
    const bytes = segment(ends, from, 20, payload);
    bytes.writeUInt32BE(next[from], 4);
    bytes.writeUInt32BE(next[other(from)], 8);
    bytes.set([0x50, flags, 0xff, 0xff], 12);
    bytes.writeUInt16BE(transportChecksum(ends, from, PROTOCOL.tcp, bytes), 16);
    next[from] += flags & TCP.syn ? 1 : payload.length;
    return ipPacket(ends, from, PROTOCOL.tcp, bytes);
  };
  return (from, message) => [
    ...(next[0] === 0 ? [packet(0, TCP.syn), packet(1, TCP.syn | TCP.ack), packet(0, TCP.ack)] : []),
    ...pieces(message).flatMap((piece) => [packet(from, TCP.push | TCP.ack, piece), packet(other(from), TCP.ack)]),
  ];
}

/** One DATA chunk a packet, all on stream 1. */
export function sctpFlow(ends: Ends, ppid: number): Flow {
  const tsn: [number, number] = [1, 1];
  const sequence: [number, number] = [0, 0];
  return (from, message) => {
    const streamSequence = sequence[from]++ & 0xffff;
    return pieces(message).map((piece, index, { length }) => {
      const bytes = segment(ends, from, 28, piece, -piece.length & 3);
      // Wireshark tells associations apart by their verification tags.
      bytes.writeUInt32BE(ends[from].port * 0x10000 + ends[other(from)].port + from, 4);
      bytes[13] = (index === 0 ? 2 : 0) | (index === length - 1 ? 1 : 0);
      bytes.writeUInt16BE(16 + piece.length, 14);
      bytes.writeUInt32BE(tsn[from]++, 16);
      bytes.writeUInt16BE(1, 20);
      bytes.writeUInt16BE(streamSequence, 22);
      bytes.writeUInt32BE(ppid, 24);
      bytes.writeUInt32LE(crc32c(bytes), 8);
      return ipPacket(ends, from, PROTOCOL.sctp, bytes);
    });
  };
}

export function udpFlow(ends: Ends): Flow {
  return (from, message) => {
    const bytes = segment(ends, from, 8, message.subarray(0, MAX_DATAGRAM));
    bytes.writeUInt16BE(bytes.length, 4);
    bytes.writeUInt16BE(transportChecksum(ends, from, PROTOCOL.udp, bytes) || 0xffff, 6);
    return [ipPacket(ends, from, PROTOCOL.udp, bytes)];
  };
}
