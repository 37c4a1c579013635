const CASTAGNOLI = 0x82f63b78;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, octet) => {
  let crc = octet;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ CASTAGNOLI : crc >>> 1;
  return crc;
});

/** SCTP's checksum (RFC 9260 appendix A). */
export function crc32c(bytes: Uint8Array): number {
  let crc = ~0;
  for (const octet of bytes) crc = CRC_TABLE[(crc ^ octet) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** That of IP, TCP and UDP (RFC 1071). Only the last part may have an odd length. */
export function internetChecksum(...parts: Uint8Array[]): number {
  let sum = 0;
  for (const bytes of parts)
    for (let at = 0; at < bytes.length; at += 2) sum += (bytes[at]! << 8) | (bytes[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return ~sum & 0xffff;
}

/** Whether the last two octets are the check bits of those before (Q.703 §4.2). */
export function endsInCheckBits(bytes: Uint8Array): boolean {
  let crc = 0xffff;
  for (const octet of bytes) {
    crc ^= octet;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x8408 : crc >>> 1;
  }
  return crc === 0xf0b8;
}
