import type { Command } from 'commander';
import { ConfigError } from '../../base/errors.js';
import type { Fields } from '../../container/profiles/fields.js';
import type { TableSummary } from '../../container/profiles/managed-table.js';
import type { ProfilePage } from '../../container/profiles/profile-table.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';
import { registerFileCommands } from './profile-files.js';

const cell = (value: unknown): string => (typeof value === 'string' ? value : (JSON.stringify(value) ?? ''));

const showRow = (row: Fields): string =>
  table(
    ['FIELD', 'VALUE'],
    Object.entries(row).map(([name, value]) => [name, cell(value)]),
  );

function showPage({ rows, next }: ProfilePage<Fields>): string {
  if (rows.length === 0) return 'No rows.';
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const page = table(
    names,
    rows.map((row) => names.map((name) => cell(row[name]))),
  );
  return next === undefined ? page : `${page}\nThere are more: add --after ${JSON.stringify(next)}`;
}

function showTables(tables: TableSummary[]): string {
  if (tables.length === 0) return 'No profile tables.';
  return table(
    ['TABLE', 'ROWS', 'KEY', 'FIELDS', 'INDEXES', 'SERVICES'],
    tables.map(({ name, rows, key, schema, indexes, services }) => [
      name,
      rows,
      key,
      ...[Object.keys(schema.properties as Fields), indexes, services].map((list) => list.join(', ') || '-'),
    ]),
  );
}

function pair(argument: string): [string, string] {
  const at = argument.indexOf('=');
  if (at < 1) throw new ConfigError('Give each field as FIELD=VALUE, with quotes around a value that has spaces.');
  return [argument.slice(0, at), argument.slice(at + 1)];
}

export function register(program: Command): void {
  const profile = program.command('profile').description("read and change a running node's profile tables");
  const command = (usage: string, about: string): Command => withClientFlags(profile.command(usage).description(about));

  command('tables [table]', 'list the tables; --json adds their JSON Schemas').action(
    async (name: string | undefined, flags: ClientFlags) => {
      const path = name === undefined ? '/profiles' : apiPath`/profiles/${name}`;
      print(flags, await connect(flags).call<TableSummary | TableSummary[]>('GET', path), (found) =>
        showTables([found].flat()),
      );
    },
  );

  command('list <table>', 'show a page of rows')
    .option('--prefix <text>', 'only keys that start with this')
    .option('--where <field=value>', 'only rows with this value in an indexed field')
    .option('--after <key>', 'start after this key')
    .option('--limit <n>', 'rows to show (default: 100)')
    .action(
      async (name: string, flags: ClientFlags & Partial<Record<'prefix' | 'where' | 'after' | 'limit', string>>) => {
        const { prefix, where, after, limit } = flags;
        const [index, value] = where === undefined ? [] : pair(where);
        const query = { prefix, index, value, after, limit };
        print(
          flags,
          await connect(flags).call<ProfilePage<Fields>>('GET', apiPath`/profiles/${name}/rows`, { query }),
          showPage,
        );
      },
    );

  command('get <table> <key>', 'show a row').action(async (name: string, key: string, flags: ClientFlags) => {
    print(flags, await connect(flags).call<Fields>('GET', apiPath`/profiles/${name}/rows/${key}`), showRow);
  });

  command('set <table> <key> [field=value...]', 'change fields of a row, adding it if need be')
    .option('--unset <field>', 'remove a field, or give it its default', (name, all: string[] = []) => [...all, name])
    .option('--replace', 'reset the fields that are not given')
    .action(
      async (
        name: string,
        key: string,
        pairs: string[],
        flags: ClientFlags & { unset?: string[]; replace?: boolean },
      ) => {
        const body = Object.fromEntries<string | null>([
          ...pairs.map(pair),
          ...(flags.unset ?? []).map((field) => [field, null] as const),
        ]);
        const method = flags.replace ? 'PUT' : 'PATCH';
        print(
          flags,
          await connect(flags).call<Fields>(method, apiPath`/profiles/${name}/rows/${key}`, { body }),
          showRow,
        );
      },
    );

  command('delete <table> <key>', 'delete a row').action(async (name: string, key: string, flags: ClientFlags) => {
    print(flags, await connect(flags).call('DELETE', apiPath`/profiles/${name}/rows/${key}`), () => `Deleted ${key}.`);
  });

  registerFileCommands(command);

  command('drop <table>', 'remove a table that no service uses, with all its rows')
    .requiredOption('--yes', 'confirm that its rows are to be lost')
    .action(async (name: string, flags: ClientFlags) => {
      print(flags, await connect(flags).call('DELETE', apiPath`/profiles/${name}`), () => `Dropped ${name}.`);
    });
}
