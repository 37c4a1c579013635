import type { z } from 'zod';
import type { logLine } from '../api/schemas/monitoring.js';

export type LogLine = z.output<typeof logLine>;

export const LOG_RING = { lines: 5000, bytes: 4 * 1024 * 1024, lineBytes: 32 * 1024 } as const;

const LEVELS: readonly LogLine['level'][] = ['debug', 'info', 'warn', 'error'];
const SHORT_TEXT = 1000;
const SHORT_FIELDS = 4;

export interface LogQuery {
  /** The least. */
  readonly level?: LogLine['level'];
  /** Text in the message or the fields, in any letter case. */
  readonly search?: string;
  /** A line's `seq`. */
  readonly after?: number;
  readonly limit: number;
}

type Written = Record<string, unknown> & { level: LogLine['level']; time: string; msg: string };

/** Keeps the first fields, which say whose line it is. Secrets were hidden before this cut. */
function shortened(json: string, bytes: number): string {
  const { level, time, msg, node: _node, ...fields } = JSON.parse(json) as Written;
  const small = Object.entries(fields).filter((field) => JSON.stringify(field).length <= SHORT_TEXT);
  const kept = Object.fromEntries(small.slice(0, SHORT_FIELDS));
  return JSON.stringify({ level, time, ...kept, cutFromBytes: bytes, msg: msg.slice(0, SHORT_TEXT) });
}

/** The log's latest lines, kept as the JSON that was written, and parsed only when asked for. */
export class LogRing {
  private readonly lines = new Array<string>(LOG_RING.lines).fill('');
  private readonly sizes = new Uint32Array(LOG_RING.lines);
  private oldest = 1;
  private newest = 0;
  private bytes = 0;

  add(json: string): void {
    let size = Buffer.byteLength(json);
    if (size > LOG_RING.lineBytes) size = Buffer.byteLength((json = shortened(json, size)));
    while (this.newest - this.oldest + 1 === LOG_RING.lines || this.bytes + size > LOG_RING.bytes) {
      const slot = this.oldest++ % LOG_RING.lines;
      this.bytes -= this.sizes[slot]!;
      this.lines[slot] = '';
    }
    const slot = ++this.newest % LOG_RING.lines;
    this.lines[slot] = json;
    this.bytes += this.sizes[slot] = size;
  }

  /** The newest that match, oldest first. */
  read({ level: least = 'debug', search = '', after = 0, limit }: LogQuery): LogLine[] {
    const wanted = search.toLowerCase();
    const escaped = JSON.stringify(wanted).slice(1, -1);
    // A number from the future is from before a restart.
    const first = Math.max(this.oldest, after > this.newest ? 0 : after + 1);
    const found: LogLine[] = [];
    for (let seq = this.newest; seq >= first && found.length < limit; seq--) {
      const json = this.lines[seq % LOG_RING.lines]!;
      if (wanted && !json.toLowerCase().includes(escaped)) continue;
      const { level, time, msg, node: _node, ...fields } = JSON.parse(json) as Written;
      if (LEVELS.indexOf(level) < LEVELS.indexOf(least)) continue;
      if (wanted && !JSON.stringify([msg, fields]).toLowerCase().includes(escaped)) continue;
      found.push({ seq, at: time, level, message: msg, fields });
    }
    return found.reverse();
  }
}
