import type { z } from 'zod';
import { ConfigError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { defineEvent, type EventType } from '../model/event-type.js';
import { fieldsOf, type Fields } from './fields.js';
import { PROFILE_LIMITS } from './limits.js';
import { Shape } from './shape.js';

/** What `defineProfiles` takes. */
export interface ProfilesOptions<Schema extends z.ZodObject> {
  /** The text field that names a row. */
  readonly key: keyof z.output<Schema> & string;
  readonly schema: Schema;
  /** Fields that rows can be found by. */
  readonly indexes?: readonly (keyof z.output<Schema> & string)[];
  /** Indexed fields whose value no two rows may share. */
  readonly unique?: readonly (keyof z.output<Schema> & string)[];
  /** Rows that go in once, when the table is first made. */
  readonly seed?: readonly z.input<Schema>[];
}

/** A row was added (no `before`), changed, or deleted (no `after`). */
export interface ProfileChange<Row> {
  readonly key: string;
  readonly before?: Readonly<Row>;
  readonly after?: Readonly<Row>;
}

/** A file was imported. It stands for all of its rows, which fire no change of their own. */
export interface ProfileImport {
  readonly mode: 'merge' | 'replace';
  readonly rows: number;
}

/** A declared profile table. Give it to `@Profiles`. */
export interface ProfilesType<Schema extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  readonly schema: Schema;
  /** Fired after each committed change, to every SBB for which it is initial. */
  readonly changed: EventType<ProfileChange<z.output<Schema>>>;
  /** Fired once after each import. */
  readonly imported: EventType<ProfileImport>;
  /** @internal */
  readonly declaration: Declaration;
}

/** @internal */
export interface Declaration {
  readonly name: string;
  readonly shape: Shape;
  /** The unique ones too. */
  readonly indexes: readonly string[];
  readonly unique: readonly string[];
  readonly seed: readonly Fields[];
}

/** @internal */
export function eventsOf<Row = Fields>(
  name: string,
): { changed: EventType<ProfileChange<Row>>; imported: EventType<ProfileImport> } {
  return {
    changed: defineEvent(`tslee.profile.${name}.changed`),
    imported: defineEvent(`tslee.profile.${name}.imported`),
  };
}

/** Declares a profile table. Declarations with one name are one table, whichever services make them. */
export function defineProfiles<Schema extends z.ZodObject>(
  name: string,
  options: ProfilesOptions<Schema>,
): ProfilesType<Schema> {
  const { key, schema, unique = [] } = options;
  const wrong = (what: string): ConfigError => new ConfigError(`The profile table '${name}' ${what}`);
  if (!/^[a-z][\w-]{0,63}$/i.test(name))
    throw wrong('needs a name of up to 64 letters, digits, - and _, starting with a letter.');
  if (schema?.def?.type !== 'object') throw wrong('needs a schema made with z.object({…}).');
  const fields = fieldsOf(name, schema);
  const indexes = [...new Set([...(options.indexes ?? []), ...unique])];
  if (indexes.length > PROFILE_LIMITS.indexes) throw wrong(`can have ${PROFILE_LIMITS.indexes} indexes at most.`);
  for (const wanted of [key, ...indexes]) {
    const field = fields.find((each) => each.name === wanted);
    if (!field) throw wrong(`has no field '${wanted}'. ${suggest(String(wanted), Object.keys(schema.shape))}`);
    if (field.secret) throw wrong(`cannot be searched by '${wanted}', which is secret.`);
    if (field.kind === 'json') throw wrong(`cannot be searched by '${wanted}', which is not a single value.`);
    if (wanted === key && (field.kind !== 'text' || !field.required || field.nullable)) {
      throw wrong(`needs a key that is a required string, so that leading zeros survive. Make '${key}' z.string().`);
    }
  }
  const shape = new Shape(name, key, fields, [schema]);
  if ((options.seed?.length ?? 0) > PROFILE_LIMITS.seedRows)
    throw wrong(`can have ${PROFILE_LIMITS.seedRows} seed rows at most. Import the rest.`);
  const keys = new Set<unknown>();
  const seed = (options.seed ?? []).map((given, at) => {
    const { row, faults } = shape.check(given);
    if (!row) throw wrong(`has a fault in seed[${at}].${faults[0]!.field}: ${faults[0]!.message}`);
    if (keys.has(row[key])) throw wrong(`has '${row[key] as string}' twice in its seed.`);
    keys.add(row[key]);
    return row;
  });
  return Object.freeze({
    name,
    schema,
    ...eventsOf<z.output<Schema>>(name),
    declaration: { name, shape, indexes, unique, seed },
  });
}
