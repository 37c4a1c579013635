import { ConfigError } from '../../base/errors.js';

export interface Scanned {
  readonly words: string[];
  /** Where the last word starts, if the text ends within it. */
  readonly openAt: number | undefined;
  /** The quote that is not closed. */
  readonly quote: string | undefined;
}

/**
 * Splits at spaces, but for those within quotes. Nothing is expanded, and a backslash escapes only a quote, a space, a
 * `#` or itself, so `*100#`, `${NAME}` and `\d+` are typed as they are.
 */
export function scan(line: string): Scanned {
  const words: string[] = [];
  let openAt: number | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const char = line[at]!;
    const next = line[at + 1] ?? '';
    if (!quote && /\s/.test(char)) {
      openAt = undefined;
      continue;
    }
    if (openAt === undefined) {
      // After the first word, #100# is a USSD code.
      if (char === '#' && (words.length === 0 || next.trim() === '')) break;
      openAt = at;
      words.push('');
    }
    const escapes = char === '\\' && quote !== "'" && (quote ? /["\\]/ : /["'\\\s#]/).test(next);
    if (char === quote) quote = undefined;
    else if (!quote && (char === '"' || char === "'")) quote = char;
    else words[words.length - 1] += escapes ? line[++at]! : char;
  }
  return { words, openAt, quote };
}

/** A line's words, without a leading `tslee`, which comes with lines copied from a manual or a message. */
export function wordsOf(line: string): string[] {
  const { words, quote } = scan(line);
  if (quote) throw new ConfigError(`A ${quote} is not closed. Close it, or write \\${quote} for the character itself.`);
  return words[0] === 'tslee' ? words.slice(1) : words;
}

/** The text that `scan` reads as this one word. */
export const escapeWord = (word: string): string => word.replace(/["'\\\s]|^#$/g, '\\$&');

/** The line that `wordsOf` reads as these words. */
export const lineOf = (words: readonly string[]): string => words.map((word) => escapeWord(word) || "''").join(' ');

/** Whether `words` begin with `start`, in any letter case. */
export const begins = (words: readonly string[], start: readonly string[]): boolean =>
  start.every((word, at) => word.toLowerCase() === words[at]?.toLowerCase());
