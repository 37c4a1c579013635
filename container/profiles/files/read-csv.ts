import { Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import type { Field, Fields } from '../fields.js';
import { PROFILE_LIMITS } from '../limits.js';
import { readCell, Unreadable } from './cells.js';
import type { Columns, FileRow, ReadOptions } from './columns.js';
import { quoted, type Problems } from './problems.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** How far down the header may be. */
const HEADER_LINES = 30;
const SLICE = 32_768;
// Quotes are relaxed for `="0123"`, and for an inch sign in the middle of a cell.
const DIALECT = { record_delimiter: '\n', relax_quotes: true, relax_column_count: true, trim: true };

interface Header {
  readonly line: number;
  /** Where the line after it starts. */
  readonly end: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseNow(line, { ...DIALECT, delimiter })[0] ?? [];
  } catch {
    return [];
  }
}

/** The early line, and the delimiter, that name the most fields. What is above it is a title. */
function findHeader(text: string, columns: Columns): Header | undefined {
  let best: Header | undefined;
  let most = 0;
  let delimiters = DELIMITERS;
  for (let line = 1, start = 0; line <= HEADER_LINES && start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const content = text.slice(start, Math.min(end, start + SLICE));
    start = end;
    const declared = /^"?sep=(.)/i.exec(content)?.[1];
    if (declared) delimiters = [declared];
    for (const delimiter of delimiters) {
      const names = cellsOf(content, delimiter);
      const known = new Set(names.map((name) => columns.find(name)).filter(Boolean)).size;
      if (known > most) [best, most] = [{ line, end, delimiter, names }, known];
    }
    // A line that names the key and more is the header, whatever the rows below it hold.
    if (most > 1 && best!.names.some((name) => columns.find(name)?.name === columns.key)) break;
  }
  return best;
}

/** `B`, as a spreadsheet names its second column. */
function letter(index: number): string {
  return (index >= 26 ? letter(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

function fieldsOf(header: Header, columns: Columns, options: ReadOptions, problems: Problems): (Field | undefined)[] {
  const fields = header.names.map((name) => columns.find(name));
  header.names.forEach((name, at) => {
    const field = fields[at];
    if (field && fields.indexOf(field) < at) problems.add(header.line, letter(at), `${quoted(name)} is there twice.`);
    if (!field && name.trim() !== '' && !options.ignoreUnknown) {
      problems.add(header.line, letter(at), `${columns.unknown(name)} To leave it out, use --ignore-unknown.`);
    }
  });
  if (!fields.some((field) => field?.name === columns.key)) {
    problems.add(header.line, undefined, `the header lacks the key, '${columns.key}'.`);
  }
  problems.throwIfAny();
  return fields;
}

/** Whole lines, so that no character is cut in two. */
function* slices(text: string, from: number): Generator<string> {
  for (let start = from; start < text.length;) {
    const end = text.indexOf('\n', start + SLICE) + 1 || text.length;
    yield text.slice(start, end);
    start = end;
  }
}

/** The sound rows of a CSV file. The others go to `problems`. */
export async function* readCsv(
  text: string,
  columns: Columns,
  options: ReadOptions,
  problems: Problems,
): AsyncGenerator<FileRow> {
  const header = findHeader(text, columns);
  if (!header) {
    const names = columns.fields.map(({ name }) => name).join(',');
    throw problems.fatal(1, `there is no header. Start the file with a line such as: ${names}`);
  }
  const { delimiter, names } = header;
  const fields = fieldsOf(header, columns, options, problems);
  const style = { decimal: options.decimal, mayGroupByPoint: delimiter !== ',' };
  const parser = parse({ ...DIALECT, delimiter, max_record_size: PROFILE_LIMITS.rowLength * 2 });
  const source = Readable.from(slices(text, header.end), { highWaterMark: 1 });
  let next = header.line + 1;
  try {
    for await (const cells of source.pipe(parser) as AsyncIterable<string[]>) {
      const line = next++;
      for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
      if (cells.every((cell) => cell.trim() === '')) continue;
      // Files that were joined end to end repeat their header.
      if (names.length > 1 && names.every((name, at) => name === (cells[at] ?? ''))) continue;
      const values: Fields = {};
      let sound = true;
      for (let at = 0; at < Math.max(cells.length, fields.length); at++) {
        const [field, cell] = [fields[at], cells[at] ?? ''];
        if (field) {
          const value = readCell(field, cell, style);
          values[field.name] = value;
          if (!(value instanceof Unreadable)) continue;
          problems.add(line, field.name, value.message);
        } else {
          if (cell.trim() === '' || (options.ignoreUnknown && at < names.length)) continue;
          problems.add(
            line,
            letter(at),
            `this cell has no header. Put quotes around a value that holds ${quoted(delimiter)}.`,
          );
        }
        sound = false;
      }
      if (sound) yield { line, values };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A failed stream drops the records that were waiting, so `next` may lag.
    const line = header.line + 1 + linesOfRecords(text, header, error.records as number);
    if (error.code === 'CSV_MAX_RECORD_SIZE')
      throw problems.fatal(line, 'the row is too long, or a quote is never closed.');
    throw problems.fatal(line, 'a quote is not closed, or text follows it. Write a quote within quotes as "".');
  } finally {
    source.destroy();
  }
}

/** How many lines the first records after the header take. */
function linesOfRecords(text: string, { end, delimiter }: Header, records: number): number {
  let lines = 0;
  let [inQuotes, atStart] = [false, true];
  for (let at = end, seen = 0; seen < records && at < text.length; at++) {
    const char = text[at];
    if (char === '\n') lines++;
    if (char === '"' && (inQuotes || atStart)) [inQuotes, atStart] = [!inQuotes, true];
    else if (!inQuotes && char !== ' ') atStart = char === delimiter || char === '\n';
    if (char === '\n' && !inQuotes) seen++;
  }
  return lines;
}
