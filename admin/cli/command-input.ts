import { ConfigError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';

/** As much of JSON Schema as words on a command line need. */
export interface InputSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly properties?: Readonly<Record<string, InputSchema>>;
  readonly additionalProperties?: InputSchema | boolean;
  readonly required?: readonly string[];
  readonly items?: InputSchema;
  readonly anyOf?: readonly InputSchema[];
  readonly oneOf?: readonly InputSchema[];
}

type Fields = Record<string, unknown>;

const BOOLEANS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

const choicesOf = (schema: InputSchema): InputSchema[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];

const choice = (schema: InputSchema, type: string): InputSchema | undefined =>
  choicesOf(schema).find((each) => [each.type].flat().includes(type));

/** What does not fit stays text, for the node to refuse by name. */
function convert(key: string, text: string, schema: InputSchema): unknown {
  const takes = (type: string): boolean => choice(schema, type) !== undefined;
  const numeric = (takes('number') || takes('integer')) && /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  // Where text is allowed too, a number that would lose its + or its zeros stays text.
  if (numeric && (!takes('string') || String(Number(text)) === text)) return Number(text);
  if (takes('string')) return text;
  if (takes('boolean') && BOOLEANS.has(text.toLowerCase())) return BOOLEANS.get(text.toLowerCase());
  if (takes('null') && text === 'null') return null;
  if (/^[[{]/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      throw new ConfigError(
        `${key}: this starts as JSON does, but is not JSON. Put it in single quotes for the shell.`,
      );
    }
  }
  const list = choice(schema, 'array');
  if (!list) return text;
  return text === '' ? [] : text.split(',').map((item) => convert(key, item.trim(), list.items ?? {}));
}

function fieldOf(schema: InputSchema, step: string, key: string): InputSchema {
  const choices = choicesOf(schema);
  const known = choices.flatMap(({ properties = {} }) => Object.entries(properties));
  const fitting = known.flatMap(([name, field]) => (name === step ? field : []));
  if (fitting.length > 0) return { anyOf: fitting };
  const other = choices.find(({ additionalProperties }) => additionalProperties)?.additionalProperties;
  if (other) return other === true ? {} : other;
  const names = known.map(([name]) => name);
  throw new ConfigError(`The command takes no '${key}'. ${suggest(step, names)}`.trimEnd());
}

/** A command's input from `KEY=VALUE` words. Dots in a key reach into objects, and a list's key may be repeated. */
export function inputOf(words: readonly string[], schema: InputSchema): Fields {
  const input = Object.create(null) as Fields;
  for (const word of words) {
    const at = word.indexOf('=');
    if (at < 1) throw new ConfigError(`'${word}' is not KEY=VALUE.`);
    const key = word.slice(0, at);
    const steps = key.split('.');
    const field = steps.reduce((outer, step) => fieldOf(outer, step, key), schema);
    const value = convert(key, word.slice(at + 1), field);
    const twice = (): ConfigError => new ConfigError(`'${key}' is given twice.`);
    const last = steps.pop()!;
    let holder = input;
    for (const step of steps) {
      holder = (holder[step] ??= Object.create(null)) as Fields;
      if (Object.getPrototypeOf(holder) !== null) throw twice();
    }
    const before = holder[last];
    if (before !== undefined && !Array.isArray(before)) throw twice();
    holder[last] = before ? before.concat(value) : value;
  }
  return input;
}
