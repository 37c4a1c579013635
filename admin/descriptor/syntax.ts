import type { LineCounter, YAMLError } from 'yaml';
import type { Position } from './problem.js';

export interface SyntaxFault {
  readonly position: Position;
  readonly message: string;
}

export const quoteTheCode = (code: string): string =>
  `YAML reads a value that starts with * as an alias. Put it in quotes: '${code}'.`;

// The parser's own messages for other codes can quote the file, which may hold a secret.
const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'YAML does not allow tabs in indentation. Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: "A key cannot start here. Check the indentation, and put text that holds ': ' in quotes.",
  MULTILINE_IMPLICIT_KEY: "Expected 'key: value'. Check the indentation, and that a space follows the colon.",
  MULTIPLE_DOCS: 'A descriptor is one YAML document. Remove this --- line.',
  BAD_DQ_ESCAPE: 'This is not an escape that double quotes allow. Write \\\\ for a backslash.',
  BAD_SCALAR_START: 'A value that starts with this character needs quotes.',
  TAG_RESOLVE_FAILED: 'YAML reads a value that starts with ! as a tag. Put it in quotes.',
  UNEXPECTED_TOKEN: 'This does not belong here. Check the indentation, quotes, commas and brackets before it.',
  RESOURCE_EXHAUSTION: 'This is nested too deeply.',
};

function explain(error: YAMLError, line: string, json: boolean): string {
  if (line.startsWith('```')) return 'This is a Markdown code fence. Remove the line.';
  if (json && /^\s*(\/[/*]|#)/.test(line)) return 'JSON has no comments. Remove this one, or use YAML.';
  if (/:\u00a0/.test(line)) return 'A no-break space follows the colon. Use a plain space.';
  if (json && error.code === 'TAG_RESOLVE_FAILED') {
    return 'This is not JSON. Keys and text need double quotes, commas go between values, and there are no comments.';
  }
  if (json)
    return ADVICE[error.code] && error.code !== 'BAD_DQ_ESCAPE'
      ? 'This is not JSON. Check the quotes, commas and brackets here.'
      : own(error);
  const code = /(?:^|[\s[{,])(\*[\d*]+#)/.exec(line)?.[1];
  if (code) return quoteTheCode(code);
  if (/[[{][^'"]*\$\{|[[{].*[:,] +[^'"\s]*\$\{/.test(line)) return 'Inside { } or [ ], a value with ${…} needs quotes.';
  return own(error);
}

function own(error: YAMLError): string {
  return ADVICE[error.code] ?? `${error.message.replace(/: .*/s, '').replace(/\.$/, '')}.`;
}

/** The parser's errors in users' words, and only the first of a line, since the rest follow from it. */
export function syntaxFaults(errors: YAMLError[], text: string, counter: LineCounter, json: boolean): SyntaxFault[] {
  if (errors.length === 0) return [];
  const lines = text.split('\n');
  const faults = new Map<number, SyntaxFault>();
  // A tab upsets the structure of the lines around it too.
  const tabs = errors.filter((error) => error.code === 'TAB_AS_INDENT');
  for (const error of tabs.length > 0 && !json ? tabs : errors) {
    const { line, col: column } = counter.linePos(error.pos[0]);
    if (faults.has(line)) continue;
    const message = explain(error, (lines[line - 1] ?? '').slice(0, 1000), json);
    faults.set(line, { position: { line, column }, message });
  }
  return [...faults.values()];
}

/** Indentation pasted from a web page, which looks right and which YAML would read as part of a key. */
export function oddIndentation(text: string): SyntaxFault[] {
  return text.split('\n').flatMap((line, index) => {
    const found = /^ *[\u00a0\u2000-\u200b\u202f\u3000]/.exec(line)?.[0];
    const message = 'This line is indented with a no-break or other special space. Use plain spaces.';
    return found ? [{ position: { line: index + 1, column: found.length }, message }] : [];
  });
}
