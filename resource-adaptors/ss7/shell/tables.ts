import type { ShellOutput } from '../../../container/index.js';
import type { Ss7Config } from '../config.js';
import { integer, keyed, named, type Argument } from './arguments.js';
import { command, type Arguments, type Command, type Target, type Values } from './command.js';
import { add, defined, existing, listing, type Written } from './written.js';

export const newId = (name: string, about: string): Argument<number> => integer(name, about, 0, 0x7fffffff);

/** A descriptor may have given an entry a name for its id. */
export function knownId(name: string, about: string, table?: (config: Ss7Config) => object): Argument<number | string> {
  const [numbered, word] = [newId(name, about), named(name, about, table)];
  return { ...word, expected: 'its id', read: (given) => numbered.read(given) ?? word.read(given) };
}

/** One of SCCP's tables of entries by id. */
export interface Table<Within extends Arguments, Fields extends Arguments, Entry> {
  readonly word: string;
  readonly alias?: string;
  readonly noun: string;
  /** The arguments before the id, which say whose table it is. */
  readonly within: Within;
  readonly fields: Fields;
  written(target: Target, within: Values<Within>): Written;
  inForce(config: Ss7Config, within: Values<Within>): Readonly<Record<string, Entry>>;
  /** `notes` takes what the user should be told, and `old` is the entry that is being modified. */
  entry(values: Values<Fields>, notes: string[], target: Target, old: Written | undefined): Written;
  /** Gives what makes each row. */
  rows(target: Target): (entry: Entry) => NonNullable<ShellOutput['rows']>[number];
  /** Throws if the entry must stay. */
  checkUnused?(target: Target, id: string): void;
}

/** A table's `create`, `modify`, `delete` and `show`. */
export function tableCommands<Within extends Arguments, Fields extends Arguments, Entry>(
  table: Table<Within, Fields, Entry>,
): Command[] {
  const { word, alias, noun, within, fields } = table;
  type Given = Values<Within> & Values<Fields> & { id: number | string };
  const listed = (config: Ss7Config): object => table.inForce(config, {} as Values<Within>);
  const id = knownId('id', `The ${noun}`, Object.keys(within).length > 0 ? undefined : listed);
  const verb = (
    name: string,
    summary: string,
    given: Arguments,
    run: (values: Given, target: Target) => ReturnType<Command['run']>,
  ): Command =>
    command<Arguments>({
      name: `sccp ${word} ${name}`,
      aliases: alias ? [`sccp ${alias} ${name}`] : [],
      summary,
      effect: name === 'show' ? 'reads' : 'edits',
      arguments: { ...within, ...given },
      run: (values, target) => run(values as Given, target),
    });
  const noted = (done: string, notes: string[]): string[] => [done, ...notes.map((note) => `Note: ${note}`)];
  return [
    verb('create', `Add a ${noun}`, { id: newId('id', 'A new id'), ...fields }, (values, target) => {
      const notes: string[] = [];
      const entry = table.entry(values, notes, target, undefined);
      return noted(add(table.written(target, values), noun, values.id, entry), notes);
    }),
    verb('modify', `Replace a ${noun}`, { id, ...fields }, (values, target) => {
      const notes: string[] = [];
      const all = table.written(target, values);
      all[values.id] = defined(table.entry(values, notes, target, existing(all, noun, values.id) as Written));
      return noted(`Modified the ${noun} '${values.id}'.`, notes);
    }),
    verb('delete', `Remove a ${noun}`, { id }, (values, target) => {
      const all = table.written(target, values);
      existing(all, noun, values.id);
      table.checkUnused?.(target, String(values.id));
      delete all[values.id];
      return `Deleted the ${noun} '${values.id}'.`;
    }),
    verb('show', `Show each ${noun}, or one`, { id: { ...keyed('id', id), bare: true } }, (values, target) => {
      const all = table.inForce(target.config, values);
      const row = table.rows(target);
      const ids = values.id === undefined ? Object.keys(all) : [values.id];
      return listing(ids.map((each) => ({ id: String(each), ...row(existing(all, noun, each)) })));
    }),
  ];
}
