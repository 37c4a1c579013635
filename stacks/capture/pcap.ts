// The classic capture file, little-endian, with times in microseconds.
const MAGIC = 0xa1b2c3d4;
const VERSION_2_4 = 0x00040002;
const SNAP_LENGTH = 0x40000;
const LINKTYPE_RAW_IP = 101;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32LE(value, index * 4));
  return bytes;
}

/** The start of a file of IP packets. */
export function pcapHeader(): Buffer {
  return words(MAGIC, VERSION_2_4, 0, 0, SNAP_LENGTH, LINKTYPE_RAW_IP);
}

export function pcapRecord(wallMs: number, packet: Buffer): Buffer {
  const micros = Math.round(wallMs * 1000);
  return Buffer.concat([words(Math.floor(micros / 1e6), micros % 1e6, packet.length, packet.length), packet]);
}
