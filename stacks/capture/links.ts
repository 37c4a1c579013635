import { ByteReader } from '../../base/byte-reader.js';
import { endsInCheckBits } from './checksums.js';
import type { Frame } from './frames.js';

/** What a link carries. `other` is of no interest. */
export interface LinkPayload {
  readonly kind: 'ip' | 'mtp2' | 'mtp3' | 'other';
  readonly bytes: Buffer;
}

const IP_ETHERTYPES = [0x0800, 0x86dd];
const VLAN_ETHERTYPES = [0x8100, 0x88a8, 0x9100];

function byEthertype(bytes: Buffer, typeAt: number, headerLength: number): LinkPayload {
  let type = new ByteReader(bytes, 'link', typeAt).u16('type');
  const reader = new ByteReader(bytes, 'link', headerLength);
  while (VLAN_ETHERTYPES.includes(type)) type = reader.u32('vlan') & 0xffff;
  return { kind: IP_ETHERTYPES.includes(type) ? 'ip' : 'other', bytes: bytes.subarray(reader.offset) };
}

const after =
  (length: number, kind: LinkPayload['kind']) =>
  (bytes: Buffer): LinkPayload => ({ kind, bytes: bytes.subarray(length) });

/** A capture does not say whether its probe kept the check bits. */
const signalUnit = (bytes: Buffer): LinkPayload => ({
  kind: 'mtp2',
  bytes: bytes.length >= 5 && endsInCheckBits(bytes) ? bytes.subarray(0, -2) : bytes,
});

/** By their numbers in tcpdump's list of link types. */
const LINKS: Readonly<Record<number, (bytes: Buffer) => LinkPayload>> = {
  0: after(4, 'ip'), // NULL: BSD's loopback
  1: (bytes) => byEthertype(bytes, 12, 14), // ETHERNET
  12: after(0, 'ip'), // RAW, as older tools wrote it
  101: after(0, 'ip'), // RAW
  108: after(4, 'ip'), // LOOP
  113: (bytes) => byEthertype(bytes, 14, 16), // LINUX_SLL
  139: (bytes) => signalUnit(bytes.subarray(4)), // MTP2_WITH_PHDR
  140: signalUnit, // MTP2
  141: after(0, 'mtp3'), // MTP3
  228: after(0, 'ip'), // IPV4
  229: after(0, 'ip'), // IPV6
  276: (bytes) => byEthertype(bytes, 0, 20), // LINUX_SLL2
};

/** Undefined for a link type that is not read. Throws `DecodeError`. */
export function linkPayload({ linkType, bytes }: Frame): LinkPayload | undefined {
  return LINKS[linkType]?.(bytes);
}
