import type { Fields } from '../fields.js';
import { PROFILE_LIMITS } from '../limits.js';
import type { Columns, FileRow, ReadOptions } from './columns.js';
import { quoted, type Problems } from './problems.js';

/** Where the object that starts here ends, or -1. Rows are cut out singly: parsing the whole file would stall the node. */
function endOfObject(text: string, start: number): number {
  const limit = Math.min(text.length, start + PROFILE_LIMITS.rowLength * 8);
  let depth = 0;
  let inString = false;
  for (let at = start; at < limit; at++) {
    const char = text[at];
    if (inString) {
      if (char === '\\') at++;
      else if (char === '"' || char === '\n') inString = false;
    } else if (char === '"') inString = true;
    else if (char === '{') depth++;
    else if (char === '}' && --depth === 0) return at + 1;
  }
  return -1;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** The sound rows of a JSON array of objects, of one within an object, or of JSON Lines. The others go to `problems`. */
export function* readJson(
  text: string,
  columns: Columns,
  options: ReadOptions,
  problems: Problems,
): Generator<FileRow> {
  const wrapper = /^\s*\{\s*"([^"\n]*)"\s*:\s*\[/.exec(text);
  const wrapped = wrapper !== null && !columns.find(wrapper[1]!);
  const opening = (wrapped ? wrapper : /^\s*\[/.exec(text))?.[0] ?? '';
  let closers = wrapped ? ']}' : opening ? ']' : '';
  let open = true;
  let line = 1 + countLines(opening);
  for (let at = opening.length; at < text.length; at++) {
    const char = text[at]!;
    if (char === '\n') line++;
    else if (char === closers[0]) [closers, open] = [closers.slice(1), false];
    else if (char === '{' && open) {
      const end = endOfObject(text, at);
      if (end < 0) throw problems.fatal(line, 'the row that starts here is never closed, or is too long.');
      const source = text.slice(at, end);
      const object = parseRow(source, line, problems);
      const values = object && columns.readObject(object, options, (column, why) => problems.add(line, column, why));
      if (values) yield { line, values };
      line += countLines(source);
      at = end - 1;
    } else if (!/[\s,]/.test(char)) {
      const expected = open ? 'a row, as in {"name": "value"}' : 'the end of the file';
      throw problems.fatal(line, `expected ${expected}, but found ${quoted(char)}.`);
    }
  }
  if (closers) throw problems.fatal(line, `the file ends before its closing '${closers}'. It may have been cut short.`);
}

function parseRow(source: string, line: number, problems: Problems): Fields | undefined {
  try {
    return JSON.parse(source) as Fields;
  } catch (error) {
    // The parser's own message quotes the text, which may hold a secret.
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0);
    const hint = 'Look for a missing or extra comma, a comment, or text without double quotes.';
    problems.add(line + countLines(source.slice(0, position)), undefined, `the row is not valid JSON. ${hint}`);
    return undefined;
  }
}
