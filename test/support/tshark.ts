import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LINKTYPE_USER0 = 147;
/** Wireshark's expert severity "warning"; "error" is above it. */
const WARNING = 0x600000;

function pcapOf(messages: Uint8Array[]): Buffer {
  const words = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
  const records = messages.flatMap((bytes, index) => [words(index, 0, bytes.length, bytes.length), bytes]);
  return Buffer.concat([words(0xa1b2c3d4, 0x00040002, 0, 0, 0x40000, LINKTYPE_USER0), ...records]);
}

export interface Dissection {
  /** Every value of each field asked for, in order. */
  fields: Record<string, string[]>;
  /** Malformed marks, and expert notes of warning level or above. Expect none. */
  faults: string[];
}

/** Has tshark read a capture file. `options` are its preferences, such as `inap.ssn:241`. */
export function dissectFile(file: string, fields: string[] = [], options: string[] = []): Dissection[] {
  const asked = [...new Set([...fields, '_ws.malformed', '_ws.expert.message', '_ws.expert.severity'])];
  const flags = [...options.flatMap((option) => ['-o', option]), ...asked.flatMap((field) => ['-e', field])];
  const output = execFileSync('tshark', ['-n', '-r', file, '-T', 'json', ...flags], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  return JSON.parse(output).map(({ _source: { layers } }: any) => {
    const notes: string[] = layers['_ws.expert.message'] ?? [];
    const serious = notes.filter((_, index) => Number(layers['_ws.expert.severity'][index]) >= WARNING);
    return {
      fields: Object.fromEntries(fields.map((field) => [field, layers[field] ?? []])),
      faults: [...(layers['_ws.malformed'] ?? []), ...serious],
    };
  });
}

/** Has tshark read messages that start at `dissector`, such as `m3ua`, `sccp` or `tcap`. One call costs a second. */
export function dissect(
  dissector: string,
  messages: Uint8Array[],
  fields: string[] = [],
  options: string[] = [],
): Dissection[] {
  const folder = mkdtempSync(join(tmpdir(), 'tslee-tshark-'));
  try {
    const file = join(folder, 'messages.pcap');
    writeFileSync(file, pcapOf(messages));
    return dissectFile(file, fields, [`uat:user_dlts:"User 0 (DLT=147)","${dissector}","0","","0",""`, ...options]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
