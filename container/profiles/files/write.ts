import { BYTE_ORDER_MARK, csvCell, csvLine, spreadsheetAlters } from '../../../base/csv.js';
import { toJson, type Field, type Fields } from '../fields.js';
import { needsMark } from './cells.js';

export const FILE_FORMATS = ['csv', 'json', 'jsonl'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

export interface ExportOptions {
  readonly format: FileFormat;
  /** CSV for a program: no byte-order mark, and phone numbers unmarked. Formulas are marked all the same. */
  readonly plain?: boolean;
}

function cell(field: Field, value: unknown, plain: boolean): string {
  if (value === undefined) return '';
  if (value === null) return 'null';
  if (field.kind === 'json' || field.kind === 'date') {
    return csvCell(field.kind === 'date' ? (value as Date).toISOString() : toJson(value));
  }
  if (typeof value !== 'string') return csvCell(value as number);
  return csvCell(value, needsMark(field, value) || (!plain && spreadsheetAlters(value)));
}

/** A file's text, a piece for each page of rows. The rows hold only what may be shown. */
export async function* writeRows(
  pages: AsyncIterable<readonly Fields[]>,
  fields: readonly Field[],
  { format, plain = false }: ExportOptions,
): AsyncGenerator<string> {
  if (format === 'csv') yield (plain ? '' : BYTE_ORDER_MARK) + csvLine(fields.map(({ name }) => name));
  if (format === 'json') yield '[';
  let count = 0;
  const line = (row: Fields): string => {
    if (format === 'csv') return `${fields.map((field) => cell(field, row[field.name], plain)).join(',')}\r\n`;
    return format === 'jsonl' ? `${toJson(row)}\n` : `${count++ === 0 ? '' : ','}\n  ${toJson(row)}`;
  };
  for await (const rows of pages) yield rows.map(line).join('');
  if (format === 'json') yield '\n]\n';
}
