import { ConfigError } from '../../base/errors.js';

export const VARIANTS = ['itu', 'ansi', 'japan'] as const;
export type Variant = (typeof VARIANTS)[number];

/** A point code as people write it: 2057, '0x809' or '1-1-1'. What the dashes mean depends on the variant. */
export type PointCodeSpelling = number | string;

/** The widths of a point code's fields, most significant first. */
const FORMATS = {
  itu: { name: 'an ITU', fields: [3, 8, 3] },
  ansi: { name: 'an ANSI', fields: [8, 8, 8] },
  japan: { name: 'a Japanese', fields: [7, 4, 5] },
} as const;

export const MAX_POINT_CODES: Readonly<Record<Variant, number>> = { itu: 0x3fff, ansi: 0xffffff, japan: 0xffff };

export const POINT_CODE_SPELLING = /^\s*(?:\d+|0[xX][\da-fA-F]+|\d+[-.]\d+[-.]\d+)\s*$/;

/** Gives undefined for what is no point code of this variant. */
export function readPointCode(spelling: PointCodeSpelling, variant: Variant): number | undefined {
  if (!POINT_CODE_SPELLING.test(String(spelling))) return undefined;
  const parts = String(spelling).split(/[-.]/).map(Number);
  if (parts.length === 1) return parts[0]! <= MAX_POINT_CODES[variant] ? parts[0] : undefined;
  const widths: readonly number[] = FORMATS[variant].fields;
  if (parts.some((part, i) => part >= 1 << widths[i]!)) return undefined;
  return parts.reduce((code, part, i) => (code << widths[i]!) | part, 0);
}

/** What to tell someone whose point code `readPointCode` refused. */
export function expectedPointCode(variant: Variant): string {
  const [{ name, fields }, max] = [FORMATS[variant], MAX_POINT_CODES[variant]];
  const dashed = `0-0-0 to ${formatPointCode(max, variant)} (${fields.join('-')} bits)`;
  return `Expected ${name} point code: 0 to ${max}, 0x0 to 0x${max.toString(16)}, or ${dashed}`;
}

/** Throws `ConfigError`. */
export function parsePointCode(spelling: PointCodeSpelling, variant: Variant): number {
  const code = readPointCode(spelling, variant);
  if (code === undefined) throw new ConfigError(`${expectedPointCode(variant)}, not '${spelling}'.`);
  return code;
}

/** Such as `1-1-1`. */
export function formatPointCode(code: number, variant: Variant): string {
  const [, middle, low] = FORMATS[variant].fields;
  return [code >> (middle + low), (code >> low) & ((1 << middle) - 1), code & ((1 << low) - 1)].join('-');
}
