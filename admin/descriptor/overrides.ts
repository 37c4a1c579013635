import { LIMITS } from './limits.js';
import { parseDescriptor, type DescriptorDocument } from './parse.js';
import { isMap, pathText, valueAt, type Path, type Plain, type PlainMap } from './plain.js';
import { DescriptorError, type PlacedProblem } from './problem.js';

function refuse(source: string, message: string): never {
  throw new DescriptorError([{ source, path: [], message }]);
}

/** Text, which the schema converts as it would a variable; or a list or mapping in YAML's one-line form. */
function parseValue(text: string, source: string): Plain {
  if (!/^[[{]/.test(text)) return text === '' ? null : text;
  const { data, problems } = parseDescriptor(text, source);
  if (problems.length > 0) throw new DescriptorError(problems);
  return data;
}

/** Sets the value, and gives the path of the outermost part that the file did not supply. */
function assign(root: PlainMap, keys: string[], value: Plain, source: string): Path {
  const path: (string | number)[] = [];
  let created: Path | undefined;
  let holder: Plain = root;
  for (const [depth, key] of keys.entries()) {
    if (Array.isArray(holder)) {
      if (!/^\d+$/.test(key) || Number(key) > holder.length) {
        refuse(source, `${pathText(path)} is a list. Follow it with a number from 0 to ${holder.length}.`);
      }
    } else if (!isMap(holder)) {
      refuse(source, `${pathText(path)} is a single value, with no keys under it.`);
    }
    path.push(Array.isArray(holder) ? Number(key) : key);
    const map = holder as PlainMap;
    if (depth === keys.length - 1) {
      map[key] = value;
    } else if (!Object.hasOwn(map, key) || map[key] === null) {
      map[key] = {};
      created ??= [...path];
    }
    holder = map[key]!;
  }
  return created ?? path;
}

function parseSetting(setting: string): { source: string; keys: string[]; value: Plain } {
  const equals = setting.indexOf('=');
  if (equals < 1) refuse('--set', 'Write KEY=VALUE, as in --set log.level=debug.');
  const key = setting.slice(0, equals);
  const source = `--set ${key}`;
  const keys = key.replace(/\[(\d+)]/g, '.$1').split('.');
  if (keys.length > LIMITS.depth || keys.some((part) => part === '' || part === '__proto__')) {
    refuse(source, 'This is not a dotted key such as log.level.');
  }
  return { source, keys, value: parseValue(setting.slice(equals + 1), source) };
}

/** A copy of `config` with each `KEY=VALUE` applied. An empty value removes the key, or the item of a list. */
export function withSettings(config: PlainMap, settings: readonly string[], defaults?: Plain): PlainMap {
  const data = structuredClone(config);
  for (const setting of settings) {
    const { source, keys, value } = parseSetting(setting);
    // A list is one value, so a default one is copied before an item of it is changed.
    const listAt = keys.findIndex((_, depth) => Array.isArray(valueAt(defaults, keys.slice(0, depth))));
    const list = keys.slice(0, listAt);
    if (listAt > 0 && !valueAt(data, list)) assign(data, list, structuredClone(valueAt(defaults, list)!), source);
    const holder = valueAt(data, keys.slice(0, -1));
    const last = keys.at(-1)!;
    if (value !== null || (Array.isArray(holder) && !/^\d+$/.test(last))) assign(data, keys, value, source);
    else if (Array.isArray(holder)) holder.splice(Number(last), 1);
    else if (isMap(holder)) delete holder[last];
  }
  return data;
}

/** The document with `--set KEY=VALUE` flags applied. Problems in what a flag gave name the flag. */
export function withOverrides(document: DescriptorDocument, settings: readonly string[]): DescriptorDocument {
  if (settings.length === 0 || !isMap(document.data)) return document;
  const data = structuredClone(document.data);
  const applied = settings.map((setting) => {
    const { source, keys, value } = parseSetting(setting);
    return { source, path: assign(data, keys, value, source) };
  });
  return {
    data,
    problems: document.problems,
    place(problem): PlacedProblem {
      const flag = applied.findLast(({ path }) => path.every((key, index) => problem.path[index] === key));
      return flag ? { ...problem, source: flag.source } : document.place(problem);
    },
  };
}
