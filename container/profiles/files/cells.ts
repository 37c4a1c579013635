import { TEXT_MARK } from '../../../base/csv.js';
import type { Field } from '../fields.js';
import { quoted } from './problems.js';

/** Why a value cannot be read. Returned, not thrown: a bad column makes one for each row. */
export class Unreadable {
  constructor(readonly message: string) {}
}

export interface NumberStyle {
  /** The decimal mark, if the user said. */
  readonly decimal?: '.' | ',';
  /** Whether the file may come from where `1.250` is over a thousand. */
  readonly mayGroupByPoint?: boolean;
}

const TRUTHS = new Map<string, boolean>([
  ...'true yes y on 1 wahr vrai verdadero vero waar'.split(' ').map((word) => [word, true] as const),
  ...'false no n off 0 falsch faux falso onwaar'.split(' ').map((word) => [word, false] as const),
]);
const ROUNDED = /^[+-]?\d([.,]\d+)?E\+\d+$/i;
const LONG_NUMBER_FORMATTED = /^\d{9,}[.,]0+$|^\d{1,3}(,\d{3}){3,}([.]0+)?$/;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;
const AS_TEXT = 'Format the column as text, enter the numbers again and save.';

const shown = (field: Field, text: string): string => (field.secret ? 'the value' : quoted(text));

function rounded(field: Field, text: string): Unreadable {
  return new Unreadable(
    `${shown(field, text)} is a long number that a spreadsheet rounded, so digits are lost. ${AS_TEXT}`,
  );
}

/** The number as JavaScript writes it. */
function numeral(field: Field, given: string, style: NumberStyle): string | Unreadable {
  if (/^-?\d+$/.test(given)) return given;
  const text = given.replace('\u2212', '-').replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '');
  const [, sign = '', body = '', exponent = ''] = /^([+-]?)([\d.,]+)(e[+-]?\d+)?$/i.exec(text) ?? [];
  const marks = body.replace(/\d/g, '');
  let decimal: string | undefined = style.decimal;
  if (!decimal && !exponent && /^[1-9]\d{0,2}[.,]\d{3}$/.test(body) && (marks === ',' || style.mayGroupByPoint)) {
    return new Unreadable(
      `${shown(field, given)} may have a decimal mark or a thousands separator. Say which with --decimal point or --decimal comma.`,
    );
  }
  const last = marks.at(-1) ?? '.';
  decimal ??= marks.indexOf(last) < marks.length - 1 ? (last === '.' ? ',' : '.') : last;
  const [whole = '', fraction = '', extra] = body.split(decimal);
  if (
    !/\d/.test(body) ||
    extra !== undefined ||
    !/^(\d*|[1-9]\d{0,2}([.,]\d{2,3})*[.,]\d{3})$/.test(whole) ||
    /\D/.test(fraction)
  ) {
    return new Unreadable(`${shown(field, given)} is not a number. Write it as 1250 or 12.5, with no unit.`);
  }
  return `${sign}${whole.replace(/\D/g, '') || '0'}${/[1-9]/.test(fraction) ? `.${fraction}` : ''}${exponent}`;
}

function readNumber(field: Field, text: string, style: NumberStyle): unknown {
  if (field.kind !== 'number' && ROUNDED.test(text)) return rounded(field, text);
  const plain = numeral(field, text, style);
  if (plain instanceof Unreadable) return plain;
  if (field.kind === 'number') return Number(plain);
  if (/[.e]/i.test(plain)) return new Unreadable(`${shown(field, text)} is not a whole number.`);
  return field.kind === 'bigint' ? BigInt(plain) : Number(plain);
}

function readDate(field: Field, text: string): unknown {
  // The year first, or points, leave no doubt about the order.
  const iso = text.replace(/^(\d{4})\/(\d\d)\/(\d\d)/, '$1-$2-$3').replace(/^(\d\d)\.(\d\d)\.(\d{4})/, '$3-$2-$1');
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(iso) ?? [];
  const date = new Date(`${day}T${time}${zone}`);
  // Date takes 30 February for a day in March.
  if (!Number.isNaN(date.getTime()) && new Date(day!).toISOString().startsWith(day!)) return date;
  return new Unreadable(
    `${shown(field, text)} is not a date in ISO 8601. Write it as 2030-12-31 or 2030-12-31T23:00:00Z.`,
  );
}

/** The value that someone meant by this text. Empty text is no value, except in a text field. */
function readText(field: Field, given: string, style: NumberStyle): unknown {
  if (field.kind === 'text') {
    if (!field.choices || field.choices.includes(given)) return given;
    return field.choices.find((choice) => choice.toLowerCase() === given.trim().toLowerCase()) ?? given;
  }
  const text = given.trim();
  if (text === '') return undefined;
  if (field.nullable && text === 'null') return null;
  switch (field.kind) {
    case 'boolean':
      return TRUTHS.get(text.toLowerCase()) ?? new Unreadable(`${shown(field, text)} is not true or false.`);
    case 'date':
      return readDate(field, text);
    case 'json':
      try {
        return JSON.parse(text);
      } catch {
        return /^[[{"]/.test(text) ? new Unreadable(`${shown(field, text)} is not valid JSON.`) : text;
      }
    default:
      return readNumber(field, text, style);
  }
}

/** The value of a CSV cell, undefined for an empty one, or `Unreadable`. */
export function readCell(field: Field, cell: string, style: NumberStyle): unknown {
  if (cell.startsWith(TEXT_MARK)) return readText(field, cell.slice(1), style);
  const text = cell.trim();
  if (text === '') return field.nullable && field.required ? null : undefined;
  if (text.length > 2 && text.startsWith('="') && text.endsWith('"')) {
    return readText(field, text.slice(2, -1).replaceAll('""', '"'), style);
  }
  if (field.nullable && text === 'null') return null;
  if (SPREADSHEET_ERROR.test(text)) return new Unreadable(`${text} is a spreadsheet's error. Mend the cell's formula.`);
  if (field.kind === 'text' && ROUNDED.test(text)) return rounded(field, text);
  if (field.kind === 'text' && LONG_NUMBER_FORMATTED.test(text)) {
    return new Unreadable(`${shown(field, text)} is text that a spreadsheet formatted as a number. ${AS_TEXT}`);
  }
  return readText(field, text, style);
}

/** Whether `readCell` gives this text back only if it is marked. */
export function needsMark(field: Field, text: string): boolean {
  if (text === '' || (field.nullable && text === 'null')) return true;
  return ROUNDED.test(text) || LONG_NUMBER_FORMATTED.test(text) || SPREADSHEET_ERROR.test(text);
}

/** The value of a JSON property or a command's argument, where a string may stand for any type; or `Unreadable`. */
export function readProperty(field: Field, value: unknown, style: NumberStyle = {}): unknown {
  if (value === null) return field.nullable ? null : undefined;
  if (typeof value === 'string') {
    if (field.kind === 'json' && !/^\s*[[{]/.test(value)) return value;
    return readText(field, value, style);
  }
  if (typeof value !== 'number') return value;
  if (field.kind === 'boolean' && (value === 0 || value === 1)) return value === 1;
  if (field.kind !== 'text' && field.kind !== 'bigint') return value;
  if (!Number.isSafeInteger(value)) return new Unreadable('this number cannot be read exactly. Put it in quotes.');
  return field.kind === 'text' ? String(value) : BigInt(value);
}
