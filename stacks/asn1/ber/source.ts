import { fail, within, wrongType } from '../fault.js';
import type { Code, Compiled, Shape } from './code.js';
import type { BerReader } from './reader.js';
import { END, tagText } from './tag.js';

/** The only way that a schema's text enters generated code. */
export const quote = (text: string): string => JSON.stringify(text);

/** `tag` stands, or the contents end at `end`, where one of `expected` should. */
function unexpected(reader: BerReader, tag: number, expected: number[], end: number): never {
  if (tag === END) fail('this mandatory member is missing', end);
  const wanted = expected.length > 0 ? `; expected ${expected.map(tagText).join(' or ')}` : '';
  fail(`unexpected tag ${tagText(tag)}${wanted}`, reader.at);
}

/**
 * Generates one type's functions. With code of its own, each type's objects have one hidden class and its calls
 * one target. The code sees the reader as `r`, the tag in hand as `t`, the writer as `w` and the value as `v`.
 */
export class Source {
  private readonly constants = new Map<unknown, string>([
    [fail, 'fail'],
    [within, 'within'],
    [wrongType, 'wrongType'],
    [unexpected, 'unexpected'],
  ]);

  /** The name by which the code reaches `value`. */
  use(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `c${this.constants.size}`);
    return this.constants.get(value)!;
  }

  /** A test that `t` is one of `tags`. */
  isOneOf(tags: number[]): string {
    if (tags.length > 8) return `${this.use(new Set(tags))}.has(t)`;
    return `(${tags.map((tag) => `t === ${tag}`).join(' || ') || 'false'})`;
  }

  /** A statement that refuses `t` unless the type can begin with it. */
  expect({ tags, wildcard }: Shape): string {
    return wildcard ? '' : `if (!${this.isOneOf(tags)}) unexpected(r, t, ${this.use(tags)});`;
  }

  /** An expression that decodes the element in hand. */
  read(type: Code): string {
    return `${this.use(type.decode)}(r)`;
  }

  /** A statement that writes `value` as a whole element. */
  write({ encode, header }: Compiled, value: string): string {
    const contents = `${this.use(encode)}(w, ${value});`;
    if (!header) return contents;
    return `{ const mark = w.length; ${contents} w.header(${header.tag}, ${header.constructed ? 0x20 : 0}, mark); }`;
  }

  build(decode: string, encode: string): Code {
    const body = `'use strict'; const [${[...this.constants.values()].join(', ')}] = constants;
      return { decode(r) { ${decode} }, encode(w, v) { ${encode} } };`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text holds only numbers and quoted names
    const make = new Function('constants', body) as (constants: unknown[]) => Code;
    return make([...this.constants.keys()]);
  }
}

export const REQUIRE_OBJECT = `if (typeof v !== 'object' || v === null || Array.isArray(v)) wrongType('an object', v);`;
