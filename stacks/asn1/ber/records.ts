import { isDeepStrictEqual } from 'node:util';
import type { Member } from '../schema.js';
import type { Code, Compiled } from './code.js';
import { keepUnknown, placeUnknown, writeUnknown } from './opaque.js';
import { requireDistinct } from './shape.js';
import { quote, REQUIRE_OBJECT, Source } from './source.js';
import { END } from './tag.js';

export type Field = Compiled & Omit<Member, 'schema'>;

/** The members that can come next at `index`: all up to and with the first mandatory one. */
function candidatesAt(fields: Field[], index: number): Field[] {
  const mandatory = fields.findIndex((field, at) => at >= index && !field.optional);
  return fields.slice(index, mandatory < 0 ? undefined : mandatory + 1);
}

const tagsOf = (fields: Field[]): number[] => fields.flatMap((field) => field.tags);

// A default is readable but not enumerable, so a value encodes again as it came: with the member or without it.
function supplyDefault(value: object, name: string, defaultValue: unknown): void {
  Object.defineProperty(value, name, { value: defaultValue, enumerable: false, writable: true, configurable: true });
}

function isSuppliedDefault(value: Record<string, unknown>, name: string, defaultValue: unknown): boolean {
  return !Object.prototype.propertyIsEnumerable.call(value, name) && isDeepStrictEqual(value[name], defaultValue);
}

/** Wraps `steps`, which leave member i in `mi` and name the member in hand in `step`. */
function decoder(source: Source, fields: Field[], steps: string): string {
  const plain = fields.flatMap((field, i) => (field.defaultValue === undefined ? `${quote(field.name)}: m${i}` : []));
  const defaults = fields.map(({ name, defaultValue }, i) =>
    defaultValue === undefined
      ? ''
      : `if (m${i} !== undefined) v[${quote(name)}] = m${i};
         else ${source.use(supplyDefault)}(v, ${quote(name)}, ${source.use(copyOf)}(${source.use(defaultValue)}));`,
  );
  return `r.enter();
    const end = r.end;
    let step, unknown, next, t = r.read(r.start, end)${fields.map((_, i) => `, m${i}`).join('')};
    try { ${steps} } catch (error) { throw within(error, step); }
    r.depth--;
    const v = { ${plain.join(', ')} };
    ${defaults.join('')}
    if (unknown !== undefined) v.unknownExtensions = unknown;
    return v;`;
}

/** So that changing one decoded value cannot change the schema's default. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(copyOf);
  if (value instanceof Date) return new Date(value);
  const copy = Object.create(Object.getPrototypeOf(value) as object | null) as Record<string, unknown>;
  for (const [key, item] of Object.entries(value)) copy[key] = copyOf(item);
  return copy;
}

function encoder(source: Source, fields: Field[], extensible: boolean): string {
  const unknownAt = (place: number): string =>
    extensible
      ? `if (places !== undefined) { step = undefined; ${source.use(writeUnknown)}(w, places[${place}]); }`
      : '';
  const steps = fields.map((field, i) => {
    const name = quote(field.name);
    const given =
      field.defaultValue === undefined
        ? ''
        : `&& !${source.use(isSuppliedDefault)}(v, ${name}, ${source.use(field.defaultValue)})`;
    return `${unknownAt(i + 1)}
      step = ${name}; member = v[${name}];
      if (member !== undefined ${given}) { ${source.write(field, 'member')} }
      ${field.optional ? '' : `else fail('this mandatory member is missing');`}`;
  });
  const names = source.use(fields.map((field) => field.name));
  const place = `if (v.unknownExtensions !== undefined) places = ${source.use(placeUnknown)}(v.unknownExtensions, ${names});`;
  return `${REQUIRE_OBJECT}
    w.enter();
    let step = 'unknownExtensions', member, places;
    try { ${extensible ? place : ''} ${steps.reverse().join('\n')} ${unknownAt(0)} }
    catch (error) { throw within(error, step); }
    w.depth--;`;
}

function take(source: Source, field: Field, index: number): string {
  return `step = ${quote(field.name)}; next = r.next; m${index} = ${source.read(field)};
    step = undefined; t = r.read(next, end);`;
}

export function sequenceCode(fields: Field[], extensible: boolean, path: string): Code {
  const source = new Source();

  /** Keeps what stands at `index` and is none of the members that can come there. */
  function skipUnknown(index: number): string {
    const candidates = candidatesAt(fields, index);
    if (!extensible || candidates.some((field) => field.wildcard === 'open')) return '';
    const last = candidates.at(-1);
    if (last?.wildcard && !last.optional) return '';
    const after = index > 0 ? quote(fields[index - 1]!.name) : 'undefined';
    return `while (t !== ${END} && !${source.isOneOf(tagsOf(candidates))}) {
      unknown = ${source.use(keepUnknown)}(r, unknown, ${after}); t = r.read(r.next, end);
    }`;
  }

  const steps = fields.map((field, index) => {
    const candidates = candidatesAt(fields, index);
    if (!fields[index - 1]?.optional) requireDistinct(candidates, path);
    const takesUnknown = field.wildcard === 'open' || (field.wildcard && !(field.optional && extensible));
    const present = takesUnknown
      ? `t !== ${END} && !${source.isOneOf(tagsOf(candidates.slice(1)))}`
      : source.isOneOf(field.tags);
    const missing = `else { step = ${quote(field.name)}; unexpected(r, t, ${source.use(field.tags)}, end); }`;
    return `if (${present}) { ${take(source, field, index)} ${skipUnknown(index + 1)} } ${field.optional ? '' : missing}`;
  });
  const body = `${skipUnknown(0)} ${steps.join('\n')} if (t !== ${END}) unexpected(r, t, []);`;
  return source.build(decoder(source, fields, body), encoder(source, fields, extensible));
}

export function setCode(fields: Field[], extensible: boolean, path: string): Code {
  requireDistinct(fields, path);
  const source = new Source();
  const member = (field: Field, index: number): string =>
    `if (m${index} !== undefined) { step = ${quote(field.name)}; fail('this member is repeated', r.at); }
     ${take(source, field, index)} after = ${quote(field.name)};`;
  const fallback = fields.findIndex((field) => field.wildcard && !(field.optional && extensible));
  const unknown = extensible
    ? `unknown = ${source.use(keepUnknown)}(r, unknown, after); t = r.read(r.next, end);`
    : 'unexpected(r, t, []);';
  const branches = fields.map((field, index) => `if (${source.isOneOf(field.tags)}) { ${member(field, index)} } else`);
  if (fallback >= 0) branches.push(`if (m${fallback} === undefined) { ${member(fields[fallback]!, fallback)} } else`);
  const checks = fields.map(({ name, optional }, index) =>
    optional ? '' : `if (m${index} === undefined) { step = ${quote(name)}; unexpected(r, t, [], end); }`,
  );
  const body = `let after; while (t !== ${END}) { ${branches.join(' ')} { ${unknown} } } ${checks.join('')}`;
  return source.build(decoder(source, fields, body), encoder(source, fields, extensible));
}
