import type { Log, LogFields } from '../../base/log.js';

export type LogLine = { level: string; message: string } & Record<string, any>;

/** A log that keeps its lines for a test to read. */
export function recordingLog(lines: LogLine[] = [], bound: LogFields = {}): Log & { lines: LogLine[] } {
  const at = (level: string) => (fields: LogFields, message: string) => {
    lines.push({ ...bound, ...fields, level, message });
  };
  return {
    lines,
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    child: (fields) => recordingLog(lines, { ...bound, ...fields }),
  };
}
