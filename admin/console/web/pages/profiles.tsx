import { Download, Plus, Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, download, path, query } from '../api.js';
import { count, plural, text } from '../format.js';
import { useGet, useSettled } from '../hooks.js';
import { ActionButton, Button, Select, TextInput } from '../parts/controls.js';
import { FormDialog } from '../parts/dialog.js';
import { fieldsOf, type Fields, type Schema } from '../parts/json-schema.js';
import { Card, Empty, Page, When } from '../parts/layout.js';
import { Pager, usePages } from '../parts/pager.js';
import { SchemaForm } from '../parts/schema-form.js';
import { Table, type Column } from '../parts/table.js';
import type { ProfileTable } from '../types.js';
import { ImportProfiles } from './profile-import.js';

function EditRow({ table, row, onClose }: { table: ProfileTable; row: Fields; onClose: () => void }): JSX.Element {
  const [value, setValue] = useState<unknown>(row);
  const isNew = row[table.key] === undefined;
  const submit = async (): Promise<string> => {
    const fields = fieldsOf(value);
    const key = text((isNew ? fields : row)[table.key]);
    if (key === '') throw new Error(`Fill in ${table.key}.`);
    // Only what was edited is sent, so that a balance which a service has changed meanwhile is not put back.
    const names = Object.keys({ ...row, ...fields }).filter((name) => text(row[name]) !== text(fields[name]));
    const changes = Object.fromEntries(names.map((name) => [name, fields[name] ?? null]));
    if (isNew) await call('POST', path`/profiles/${table.name}/rows`, fields);
    else await call('PATCH', path`/profiles/${table.name}/rows/${key}`, changes);
    return `${key} is saved.`;
  };
  return (
    <FormDialog
      title={isNew ? 'New row' : `Edit ${text(row[table.key])}`}
      verb="Save"
      submit={submit}
      onClose={onClose}
    >
      {(error) => (
        <SchemaForm
          schema={table.schema}
          value={value}
          set={setValue}
          error={error}
          fixed={isNew ? undefined : table.key}
        />
      )}
    </FormDialog>
  );
}

function columnsOf(table: ProfileTable, edit: (row: Fields) => void): Column<Fields>[] {
  const fields = Object.entries((table.schema as Schema).properties ?? {}).filter(
    ([name]) => !table.secret.includes(name),
  );
  const buttons = (row: Fields): JSX.Element => {
    const key = text(row[table.key]);
    const remove = (): Promise<string> =>
      call('DELETE', path`/profiles/${table.name}/rows/${key}`).then(() => `${key} is deleted.`);
    const confirm = { title: `Delete ${key}?`, text: 'This cannot be undone.', verb: 'Delete' };
    return (
      <div class="actions">
        <Button role="operator" look="small" label={`Edit ${key}`} onClick={() => edit(row)}>
          Edit
        </Button>
        <ActionButton role="operator" look="small danger" label={`Delete ${key}`} run={remove} confirm={confirm}>
          Delete
        </ActionButton>
      </div>
    );
  };
  return [
    ...fields.map(([name, { type }]): Column<Fields> => ({
      title: name,
      kind: type === 'integer' || type === 'number' ? 'number' : undefined,
      cell: (row) =>
        name === table.key ? <strong>{text(row[name])}</strong> : <span class="cut">{text(row[name])}</span>,
    })),
    { title: 'Actions', kind: 'end', cell: buttons },
  ];
}

function Rows({ table, edit }: { table: ProfileTable; edit: (row: Fields) => void }): JSX.Element {
  const [typed, setTyped] = useState('');
  const [index, setIndex] = useState('');
  const search = useSettled(typed.trim());
  const pages = usePages(`${index} ${search}`);
  const filter = index && search ? { index, value: search } : { prefix: search };
  const loaded = useGet<{ rows: Fields[]; next?: string }>(
    path`/profiles/${table.name}/rows` + query({ ...filter, after: pages.cursor, limit: 50 }),
    5000,
  );
  const indexes = [...new Set([...table.indexes, ...table.unique])];
  return (
    <Card flush>
      <div class="toolbar">
        {indexes.length > 0 && (
          <Select aria-label="Search by" value={index} set={setIndex} options={[['', table.key], ...indexes]} />
        )}
        <TextInput
          type="search"
          aria-label="Search"
          placeholder={index ? `${index} is…` : `${table.key} starts with…`}
          value={typed}
          set={setTyped}
        />
        <Pager pages={pages} next={loaded.data?.next} />
      </div>
      <When loaded={loaded}>
        {({ rows }) => (
          <Table
            rows={rows}
            keyOf={(row) => text(row[table.key])}
            columns={columnsOf(table, edit)}
            empty={
              search ? (
                <Empty title="No row matches" />
              ) : (
                <Empty title="This table is empty">Add a row, or import a file.</Empty>
              )
            }
          />
        )}
      </When>
    </Card>
  );
}

function OneTable({ name }: { name: string }): JSX.Element {
  const loaded = useGet<ProfileTable>(path`/profiles/${name}`, 10_000);
  const [editing, setEditing] = useState<Fields>();
  const [importing, setImporting] = useState(false);
  const { data: table } = loaded;
  const exporter = (format: string): JSX.Element => (
    <ActionButton
      Icon={Download}
      label={`Export ${format.toUpperCase()}`}
      run={() => download(path`/profiles/${name}/export?format=${format}`, `${name}.${format}`)}
    >
      {format.toUpperCase()}
    </ActionButton>
  );
  const actions = table && (
    <>
      {exporter('csv')}
      {exporter('json')}
      <Button role="operator" Icon={Upload} onClick={() => setImporting(true)}>
        Import
      </Button>
      <Button role="operator" look="primary" Icon={Plus} onClick={() => setEditing({})}>
        New row
      </Button>
    </>
  );
  const about = table && `${plural(table.rows, 'row')} · used by ${table.services.join(', ') || 'no service'}`;
  return (
    <Page title={name} up={['Profiles', '#/profiles']} about={about} actions={actions}>
      <When loaded={loaded}>{(each) => <Rows table={each} edit={setEditing} />}</When>
      {table && editing && <EditRow table={table} row={editing} onClose={() => setEditing(undefined)} />}
      {importing && <ImportProfiles table={name} onClose={() => setImporting(false)} />}
    </Page>
  );
}

function AllTables(): JSX.Element {
  const loaded = useGet<ProfileTable[]>('/profiles', 10_000);
  return (
    <Page title="Profiles" about="The tables of subscribers, routes and tariffs that services read.">
      <Card flush>
        <When loaded={loaded}>
          {(tables) => (
            <Table
              rows={tables}
              keyOf={({ name }) => name}
              empty={<Empty title="No tables yet">A table appears when a service that declares one is deployed.</Empty>}
              columns={[
                {
                  title: 'Table',
                  cell: ({ name }) => (
                    <a class="name" href={path`#/profiles/${name}`}>
                      {name}
                    </a>
                  ),
                },
                { title: 'Key', kind: 'minor', cell: ({ key }) => key },
                { title: 'Used by', cell: ({ services }) => services.join(', ') },
                { title: 'Rows', kind: 'number', cell: ({ rows }) => count(rows) },
              ]}
            />
          )}
        </When>
      </Card>
    </Page>
  );
}

export function Profiles({ at: [name] }: { at: readonly string[] }): JSX.Element {
  return name ? <OneTable key={name} name={name} /> : <AllTables />;
}
