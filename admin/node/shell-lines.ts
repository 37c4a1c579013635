import { ConfigError, LimitError, NotFoundError, StateError, TsleeError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { ShellLine, ShellOutput, ShellTarget, ShellUsage } from '../../container/management/shell-lines.js';
import type { AdaptorEntry } from '../descriptor/entries.js';
import { isMap, valueAt, type PlainMap } from '../descriptor/plain.js';
import { SHELL_LIMITS } from '../shell/limits.js';
import { begins, scan, wordsOf } from '../shell/words.js';
import type { Node } from './node.js';
import { sourceOf, unplaced } from './plan.js';

type Declarer = AdaptorType & Required<Pick<AdaptorType, 'shell'>>;

async function declarers({ configuration }: Node): Promise<Declarer[]> {
  const types = await Promise.all([...configuration.plan.adaptorTypes.values()].map((load) => load()));
  return types.filter((type): type is Declarer => type.shell !== undefined);
}

const declarerOf = (all: readonly Declarer[], words: readonly string[]): Declarer | undefined =>
  all.find(({ shell }) => shell.starts.some((start) => begins(words, start.split(' '))));

const entitiesOf = ({ configuration }: Node, { type }: Declarer): AdaptorEntry[] =>
  [...configuration.plan.adaptors.values()].filter(({ typeName }) => typeName === type);

async function parse(all: readonly Declarer[], text: string): Promise<[Declarer, ShellLine]> {
  if (text.length > SHELL_LIMITS.lineChars) {
    throw new LimitError(`A line may have at most ${SHELL_LIMITS.lineChars} characters.`);
  }
  const words = wordsOf(text);
  const type = declarerOf(all, words);
  if (!type) throw new NotFoundError(`No adaptor type takes a line that starts with '${words[0] ?? ''}'.`);
  const handler = await type.shell.load();
  try {
    return [type, handler.parse(words)];
  } catch (error) {
    throw error instanceof ConfigError ? new TsleeError('bad-request', error.message) : error;
  }
}

/** Undefined if the type has no entity. */
function chosen(node: Node, type: Declarer, { target }: ShellLine): AdaptorEntry | undefined {
  const entries = entitiesOf(node, type);
  const names = entries.map(({ name }) => name);
  if (target === undefined && entries.length > 1) {
    throw new ConfigError(`There are several ${type.type} entities: ${names.join(', ')}. ${type.shell.choosing}`);
  }
  const entry = entries.find(({ name }) => name === (target ?? name));
  if (!entry && target !== undefined) {
    const make = `'adaptor create ${target} ${type.type}' makes it.`;
    throw new NotFoundError(`There is no ${type.type} entity '${target}'. ${suggest(target, names)} ${make}`);
  }
  const faults = entry && node.configuration.plan.faults.get(sourceOf(entry.path));
  if (faults) throw unplaced(faults);
  return entry;
}

function targetOf({ container }: Node, { name, written, config }: AdaptorEntry): ShellTarget {
  const given = valueAt(written, ['config']);
  const live = container.adaptors.find(name)?.live;
  return { name, written: isMap(given) ? structuredClone(given) : {}, config: config!.value, live };
}

/** An entity that has no configuration yet, named after its type. */
function newTarget({ configuration }: Node, { type, config }: Declarer): ShellTarget {
  const empty = config.safeParse({});
  if (empty.error || configuration.plan.adaptors.has(type)) throw noEntity(type);
  return { name: type, written: {}, config: empty.data, live: undefined };
}

const noEntity = (type: string): NotFoundError =>
  new NotFoundError(`There is no ${type} entity yet. 'adaptor create NAME ${type}' makes one.`);

export async function usageOf(node: Node): Promise<ShellUsage[]> {
  const handlers = await Promise.all((await declarers(node)).map(({ shell }) => shell.load()));
  return handlers.flatMap(({ usage }) => usage);
}

/** The words that may follow `text`. */
export async function completions(node: Node, text: string): Promise<string[]> {
  const { words } = scan(text);
  const names = (await usageOf(node)).map(({ name }) => name.split(' '));
  const next = names.flatMap((name) => (begins(name, words) ? (name[words.length] ?? []) : []));
  const type = declarerOf(await declarers(node), words);
  if (!type) return [...new Set(next)];
  const sound = entitiesOf(node, type).filter((entry) => node.configuration.plan.sound(entry));
  const configs = new Map(sound.map(({ name, config }) => [name, config!.value]));
  return [...new Set([...next, ...((await type.shell.load()).complete?.(words, configs) ?? [])])];
}

export async function read(node: Node, text: string): Promise<ShellOutput> {
  const [type, line] = await parse(await declarers(node), text);
  if (line.effect !== 'reads') throw new TsleeError('bad-request', 'This line is a change. Send it to /shell/changes.');
  const entry = chosen(node, type, line);
  if (!entry) throw noEntity(type.type);
  return line.run(targetOf(node, entry));
}

/** Runs one line, or several `edits`, as one change. */
export function change(node: Node, lines: readonly string[]): Promise<ShellOutput[]> {
  return node.configuration.change(async (draft, apply) => {
    const all = await declarers(node);
    const targets = new Map<string, ShellTarget>();
    const outputs: ShellOutput[] = [];
    for (const text of lines) {
      const [type, line] = await parse(all, text);
      if (line.effect === 'reads' || (line.effect === 'changes' && lines.length > 1)) {
        throw new TsleeError('bad-request', "Send one line of the kind 'changes', or any of the kind 'edits'.");
      }
      const entry = chosen(node, type, line);
      if (entry?.owner) {
        throw new StateError(`'${entry.name}' comes with the service '${entry.owner}'. Use 'adaptor configure'.`);
      }
      const known = targets.get(entry?.name ?? type.type);
      const target = known ?? (entry ? targetOf(node, entry) : newTarget(node, type));
      targets.set(target.name, target);
      Object.assign(draft.entry('adaptors', target.name), { type: type.type, config: target.written as PlainMap });
      const output = line.run(target);
      const made = !entry && !known && `Made the ${type.type} entity '${target.name}'.`;
      const idle = entry && !target.live && `'${target.name}' is not active: this takes effect when it is.`;
      outputs.push({ ...output, text: [made, output.text, idle].filter(Boolean).join('\n') });
    }
    await apply(draft, { mustActivate: [...targets.values()].every(({ live }) => live) });
    return outputs;
  });
}
