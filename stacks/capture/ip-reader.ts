import { SocketAddress } from 'node:net';
import { ByteReader } from '../../base/byte-reader.js';
import { RecentMap } from '../../base/recent-map.js';
import { CAPTURE_LIMITS } from './limits.js';

export interface Datagram {
  /** An IPv6 address is in brackets, so that a port can follow. */
  readonly source: string;
  readonly destination: string;
  readonly protocol: number;
  readonly bytes: Buffer;
}

interface Fragment {
  readonly bytes: Buffer;
  readonly more: boolean;
}

const HEADER = { fragment: 44, authentication: 51 } as const;
/** Hop-by-hop options, routing, destination options, and authentication. */
const EXTENSIONS: readonly number[] = [0, 43, 60, HEADER.authentication];

function ipv6Address(bytes: Buffer): string {
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  return `[${new SocketAddress({ address, family: 'ipv6' }).address}]`;
}

function pastExtensions(datagram: Datagram): Datagram {
  const reader = new ByteReader(datagram.bytes, 'ip');
  let { protocol } = datagram;
  while (EXTENSIONS.includes(protocol)) {
    const next = reader.u8('nextHeader');
    reader.skip(reader.u8('length') * (protocol === HEADER.authentication ? 4 : 8) + 6, 'extension');
    protocol = next;
  }
  return { ...datagram, protocol, bytes: datagram.bytes.subarray(reader.offset) };
}

/** Reads IPv4 and IPv6, and joins their fragments in whatever order those come. */
export class IpReader {
  /** Fragments that are part of no whole packet so far. */
  unjoined = 0;
  private readonly fragments = new RecentMap<Fragment>(CAPTURE_LIMITS.fragments);

  /** Undefined while fragments are missing. Throws `DecodeError`. */
  read(packet: Buffer): Datagram | undefined {
    const reader = new ByteReader(packet, 'ip');
    const version = (packet[0] ?? 0) >> 4;
    if (version !== 4 && version !== 6) reader.fail('version', 'is neither 4 nor 6');
    const datagram = version === 4 ? this.version4(reader) : this.version6(reader);
    return datagram && pastExtensions(datagram);
  }

  private version4(reader: ByteReader): Datagram | undefined {
    const header = reader.bytes(Math.max(20, (reader.buffer[0]! & 0x0f) * 4), 'header');
    // A network card that segments for its host leaves the length 0.
    const length = header.readUInt16BE(2) || reader.end;
    const datagram = {
      source: header.subarray(12, 16).join('.'),
      destination: header.subarray(16, 20).join('.'),
      protocol: header[9]!,
      bytes: reader.bytes(length - header.length, 'payload'),
    };
    const place = header.readUInt16BE(6);
    return this.join(datagram, header.readUInt16BE(4), (place & 0x1fff) * 8, (place & 0x2000) !== 0);
  }

  private version6(reader: ByteReader): Datagram | undefined {
    const header = reader.bytes(40, 'header');
    const datagram = pastExtensions({
      source: ipv6Address(header.subarray(8, 24)),
      destination: ipv6Address(header.subarray(24, 40)),
      protocol: header[6]!,
      bytes: reader.bytes(header.readUInt16BE(4) || reader.remaining, 'payload'),
    });
    if (datagram.protocol !== HEADER.fragment) return datagram;
    const fragment = new ByteReader(datagram.bytes, 'ip').bytes(8, 'fragment');
    const place = fragment.readUInt16BE(2);
    const part = { ...datagram, protocol: fragment[0]!, bytes: datagram.bytes.subarray(8) };
    return this.join(part, fragment.readUInt32BE(4), place & ~7, (place & 1) !== 0);
  }

  private join(part: Datagram, id: number, offset: number, more: boolean): Datagram | undefined {
    if (offset === 0 && !more) return part;
    if (part.bytes.length === 0) return undefined;
    const keyAt = (at: number): string => `${part.source} ${part.destination} ${part.protocol} ${id} ${at}`;
    if (!this.fragments.get(keyAt(offset))) this.unjoined++;
    this.fragments.set(keyAt(offset), { bytes: Buffer.from(part.bytes), more });
    const pieces = new Map<string, Buffer>();
    for (let at = 0, last = false; !last;) {
      const fragment = this.fragments.get(keyAt(at));
      if (!fragment) return undefined;
      pieces.set(keyAt(at), fragment.bytes);
      at += fragment.bytes.length;
      last = !fragment.more;
    }
    for (const key of pieces.keys()) this.fragments.delete(key);
    this.unjoined -= pieces.size;
    return { ...part, bytes: Buffer.concat([...pieces.values()]) };
  }
}
