import { isIP } from 'node:net';
import { readPointCode } from '../../../stacks/mtp/point-code.js';
import type { Ss7Config } from '../config.js';

/** One argument of a command. */
export interface Argument<Value = unknown> {
  readonly name: string;
  readonly about: string;
  /** What it takes, to follow "Expected". */
  readonly expected: string;
  /** Gives undefined for a word that it does not take. */
  read(word: string): Value | undefined;
  readonly optional?: boolean;
  /** It comes after this word, anywhere past the required arguments. */
  readonly keyword?: string;
  /** It may also come without its keyword. */
  readonly bare?: boolean;
  /** Whether it belongs in a line with these earlier values. */
  readonly when?: (values: Readonly<Record<string, unknown>>) => boolean;
  /** Why its keyword is refused. */
  readonly refusal?: string;
  readonly choices?: readonly string[];
  /** The names in use, for completion. */
  names?(config: Ss7Config): string[];
}

/** A `${…}` is stored as it is, and the node checks what it stands for. */
export const isReference = (word: unknown): word is string => typeof word === 'string' && /\$\{.+\}/.test(word);

export function integer(name: string, about: string, min: number, max: number): Argument<number> {
  const read = (word: string): number | undefined =>
    /^(-?\d+|0x[\da-f]+)$/i.test(word) && Number(word) >= min && Number(word) <= max ? Number(word) : undefined;
  return { name, about, expected: `a whole number from ${min} to ${max}`, read };
}

export const orReference = <Value>(argument: Argument<Value>): Argument<Value | string> => ({
  ...argument,
  read: (word) => (isReference(word) ? word : argument.read(word)),
});

export const number = (name: string, about: string, min: number, max: number): Argument<number | string> =>
  orReference(integer(name, about, min, max));

/** jSS7 writes -1 for "any" or "none", which is null here. */
export const orNone = <Value>(argument: Argument<Value>): Argument<Value | null> => ({
  ...argument,
  expected: `${argument.expected}, or -1`,
  read: (word) => (word === '-1' ? null : argument.read(word)),
});

export const pointCode = (name: string, about: string): Argument<number | string> =>
  orReference<number | string>({
    name,
    about,
    expected: 'a point code, such as 2057, 0x809 or 1-1-1',
    // ANSI's are the widest. The entity's own variant is checked with its configuration.
    read: (word) => (readPointCode(word, 'ansi') === undefined ? undefined : /^\d+$/.test(word) ? Number(word) : word),
  });

/** The keys are what is typed, in any letter case. */
export function choice<const Value>(name: string, about: string, values: Record<string, Value>): Argument<Value> {
  const choices = Object.keys(values);
  const folded = new Map(Object.entries(values).map(([word, value]) => [word.toLowerCase(), value]));
  return {
    name,
    about,
    expected: choices.join(', ').replace(/, (?=\w+$)/, ' or '),
    choices,
    read: (word) => folded.get(word.toLowerCase()),
  };
}

export const flag = (name: string, about: string): Argument<boolean> =>
  choice(name, about, { true: true, false: false });

export const text = (name: string, about: string, expected: string, pattern: RegExp): Argument<string> => ({
  name,
  about,
  expected,
  read: (word) => (pattern.test(word) ? word : undefined),
});

export const named = (name: string, about: string, table?: (config: Ss7Config) => object): Argument<string> => ({
  ...text(name, about, 'a name of up to 64 letters, digits and _ . : -', /^(?!__proto__$)[\p{L}\d_.:-]{1,64}$/u),
  names: (config) => Object.keys(table?.(config) ?? {}),
});

const isHost = (word: string): boolean =>
  isIP(word) !== 0 || isReference(word) || /^(?!(tcp|sctp)$)[a-z][a-z\d.-]*$/i.test(word);

export const hosts = (name: string, about: string): Argument<string[]> => ({
  name,
  about,
  expected: 'an IP address or a host name, or several with commas between',
  read: (word) => (word.split(',').every(isHost) ? [...new Set(word.split(','))] : undefined),
});

export const optional = <Value>(argument: Argument<Value>): Argument<Value | undefined> => ({
  ...argument,
  optional: true,
});

export const keyed = <Value>(keyword: string, argument: Argument<Value>): Argument<Value | undefined> => ({
  ...argument,
  optional: true,
  keyword,
});

/** A parameter of jSS7's that has no counterpart. */
export const refused = (keyword: string, instead: string): Argument<undefined> => ({
  ...keyed(keyword, { name: keyword, about: '', expected: '', read: () => undefined }),
  refusal: `tslee has no '${keyword}'. Leave it out, and ${instead}.`,
});
