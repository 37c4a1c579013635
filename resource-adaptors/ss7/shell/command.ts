import { ConfigError } from '../../../base/errors.js';
import { closest } from '../../../base/suggest.js';
import type { ShellOutput, ShellTarget, ShellUsage } from '../../../container/index.js';
import type { Ss7Config } from '../config.js';
import { keyed, named, type Argument } from './arguments.js';

export type Target = ShellTarget<Ss7Config>;
export type Arguments = Readonly<Record<string, Argument>>;
export type Values<Given extends Arguments> = {
  readonly [Key in keyof Given]: Given[Key] extends Argument<infer Value> ? Value : never;
};
type Found = Record<string, unknown>;

export interface Command<Given extends Arguments = Arguments> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly effect: ShellUsage['effect'];
  readonly arguments: Given;
  /** Text alone may be given as a string, or as its lines. */
  run(values: Values<Given>, target: Target): ShellOutput | string | (string | false | undefined)[];
}

const stackname = keyed('stackname', named('entity', 'The ss7 entity, where the node has several'));

export const command = <Given extends Arguments>(declared: Command<Given>): Command => ({
  ...declared,
  arguments: { ...declared.arguments, stackname },
});

function synopsis({ name, keyword, optional, bare, when }: Argument): string {
  const form = `${keyword ? (bare ? `[${keyword}] ` : `${keyword} `) : ''}<${name}>`;
  return optional || when ? `[${form}]` : form;
}

export function usageOf({ name, aliases = [], summary, effect, arguments: given }: Command): ShellUsage {
  const all = Object.values(given).filter(({ refusal }) => !refusal);
  const details = all.map((each) => [`<${each.name}>`, `${each.about}: ${each.expected}`] as const);
  return { name, aliases, summary, effect, arguments: all.map(synopsis).join(' '), details };
}

const wrong = ({ name, expected }: Argument, word: string): string => `<${name}>: expected ${expected}, not '${word}'.`;

/** Takes a command's words one by one, so that it can say at any point what may come next. */
export class Reader {
  readonly values: Found = {};
  private positions: [string, Argument][];
  private readonly keywords: [string, Argument][];
  private awaited: [string, Argument] | undefined;

  constructor(private readonly command: Command) {
    const all = Object.entries(command.arguments);
    this.positions = all.filter(([, { keyword, bare }]) => !keyword || bare);
    this.keywords = all.filter(([, { keyword }]) => keyword);
  }

  take(word: string): void {
    if (this.awaited) return this.set(this.awaited, word);
    const { open, required } = this.ahead();
    this.awaited = required ? undefined : this.keywords.find(([, it]) => sameWord(it.keyword!, word));
    if (this.awaited?.[1].refusal) this.fail(this.awaited[1].refusal);
    if (this.awaited && this.awaited[0] in this.values) this.fail(`'${word}' is given twice.`);
    if (this.awaited) return;
    const taker = open.find(([, argument]) => argument.read(word) !== undefined);
    if (taker) {
      this.positions = this.positions.slice(this.positions.indexOf(taker) + 1);
      return this.set(taker, word);
    }
    const likely = required ? undefined : closest(word, this.freeKeywords());
    if (likely) this.fail(`There is no parameter '${word}'. Did you mean '${likely}'?`);
    const stray = required ? [] : [`'${word}' is not a parameter of this command.`];
    this.fail([...stray, ...open.map(([, argument]) => wrong(argument, word))].join('\n'));
  }

  end(): Found {
    const missing = (this.awaited ?? this.ahead().required)?.[1];
    if (missing) this.fail(`<${missing.name}> is missing: give ${missing.expected}.`);
    return this.values;
  }

  /** The arguments whose value may come next, and the keywords that may. */
  next(): [Argument[], string[]] {
    if (this.awaited) return [[this.awaited[1]], []];
    const { open, required } = this.ahead();
    return [open.map(([, argument]) => argument), required ? [] : this.freeKeywords()];
  }

  private freeKeywords(): string[] {
    return this.keywords
      .filter(([key, { refusal }]) => !refusal && !(key in this.values))
      .map(([, { keyword }]) => keyword!);
  }

  /** Those that could take the next word: the optional ones up to the first that is required, and that one. */
  private ahead(): { open: [string, Argument][]; required: [string, Argument] | undefined } {
    const left = this.positions.filter(([key, it]) => !(key in this.values) && (it.when?.(this.values) ?? true));
    const required = left.find(([, { optional }]) => !optional);
    return { open: required ? left.slice(0, left.indexOf(required) + 1) : left, required };
  }

  private set([key, argument]: [string, Argument], word: string): void {
    this.awaited = undefined;
    this.values[key] = argument.read(word);
    if (this.values[key] === undefined) this.fail(wrong(argument, word));
  }

  private fail(message: string): never {
    throw new ConfigError(`${message}\nUsage: ${this.command.name} ${usageOf(this.command).arguments}`);
  }
}

export const sameWord = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
