const UNITS: Readonly<Record<string, number>> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

/** Milliseconds, or text with a unit: `'500ms'`, `'15s'`, `'2m'`, `'1h'`, `'7d'`. */
export type Duration = number | `${number}${'ms' | 's' | 'm' | 'h' | 'd'}`;

/** Milliseconds, or NaN for what is not a duration. */
export function parseDuration(duration: number | string): number {
  if (typeof duration === 'number') return duration >= 0 ? duration : NaN;
  const match = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|min|m|h|d)?\s*$/i.exec(duration);
  if (!match) return NaN;
  const unit = (match[2] ?? 'ms').toLowerCase();
  return Math.round(Number(match[1]) * UNITS[unit === 'min' ? 'm' : unit]!);
}

/** As `parseDuration`, for a value from code. */
export function toMs(duration: Duration): number {
  const ms = parseDuration(duration);
  if (Number.isNaN(ms)) throw new RangeError(`'${duration}' is not a duration. Give milliseconds, or text like '15s'.`);
  return ms;
}

/** In the largest unit that keeps it whole. */
export function formatDuration(ms: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, each]) => ms > 0 && ms % each === 0) ?? ['ms', 1];
  return `${ms / size}${unit}`;
}
