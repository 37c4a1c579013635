import { pcapHeader, pcapRecord } from '../../../stacks/capture/pcap.js';
import { showCapture, type CaptureFormat } from '../../../admin/decoding/capture.js';
import { encodeMessage, layerNamed } from '../../../stacks/decoding/messages.js';

export const join = (...parts: (Buffer | number[])[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const u16 = (value: number) => [(value >> 8) & 0xff, value & 0xff];
export const u32 = (value: number) => [...u16(value >>> 16), ...u16(value)];
export const padded = (bytes: Buffer) => join(bytes, Buffer.alloc(-bytes.length & 3));

export const dialling = (text: string, more: object = {}) => ({
  kind: 'begin',
  otid: '00000007',
  components: [{ kind: 'invoke', invokeId: 1, operation: 59, map: { text } }],
  ...more,
});

export function sccpOf(content: object, ssn = 8) {
  const party = { routeOn: 'ssn', ssn };
  return { type: 'UDT', protocolClass: 0, returnOnError: false, called: party, calling: party, ...content };
}

export function m3uaOf(sccp: object, opc = 1, dpc = 2): Buffer {
  const protocolData = { opc, dpc, si: 3, ni: 2, mp: 0, sls: 0, sccp };
  return encodeMessage(layerNamed('m3ua'), { type: 'DATA', protocolData });
}

export const dialled = (text: string) => m3uaOf(sccpOf({ tcap: dialling(text) }));

export const chunk = (tsn: number, data: Buffer, flags = 3, ppid = 3) =>
  padded(join([0, flags], u16(16 + data.length), u32(tsn), u16(1), u16(flags === 3 ? tsn : 0), u32(ppid), data));

export const sctp = (...chunks: Buffer[]) => join(u16(2905), u16(2905), u32(77), u32(0), ...chunks);

export const tcp = (sequence: number, data: Buffer) =>
  join(u16(40_000), u16(2906), u32(sequence), u32(1), [0x50, 0x18], u16(1000), u32(0), data);

export const ipv4 = (payload: Buffer, protocol = 132, place = 0, host = 1) =>
  join(
    [0x45, 0],
    u16(20 + payload.length),
    u16(9),
    u16(place),
    [64, protocol, 0, 0],
    [192, 0, 2, host, 192, 0, 2, 9],
    payload,
  );

export function ipv6(payload: Buffer, next = 132): Buffer {
  const address = (last: number) => join([0x20, 1, 0x0d, 0xb8], Buffer.alloc(11), [last]);
  return join([0x60, 0, 0, 0], u16(payload.length), [next, 64], address(1), address(2), payload);
}

export function pcap(packets: Buffer[], linkType = 101): Buffer {
  const header = pcapHeader();
  header.writeUInt32LE(linkType, 20);
  return join(header, ...packets.map((packet, index) => pcapRecord(1_700_000_000_000 + index * 1.5, packet)));
}

/** What `tslee decode FILE` would say, with the file arriving `step` octets at a time. */
export async function shown(file: Buffer, { format = 'json' as CaptureFormat, hint = {}, step = 65_536 } = {}) {
  const pieces = Array.from({ length: Math.ceil(file.length / step) }, (_, i) =>
    file.subarray(i * step, (i + 1) * step),
  );
  const notes: string[] = [];
  let text = '';
  let error: any;
  try {
    for await (const part of showCapture(pieces, format, hint, (line) => notes.push(line))) text += part;
  } catch (thrown) {
    error = thrown;
  }
  const rows: any[] =
    format === 'json'
      ? text
          .split('\n')
          .filter(Boolean)
          .map((line) => JSON.parse(line))
      : [];
  return { text, rows, notes, error, texts: rows.map(({ summary }) => /"(.*)"/.exec(summary)?.[1] ?? summary) };
}
