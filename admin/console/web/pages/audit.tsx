import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { query } from '../api.js';
import { moment } from '../format.js';
import { useGet, useSettled } from '../hooks.js';
import { TextInput } from '../parts/controls.js';
import { Badge, Card, Empty, Page, When } from '../parts/layout.js';
import { Pager, usePages } from '../parts/pager.js';
import { Table } from '../parts/table.js';
import { ValueTree } from '../parts/value-tree.js';
import type { AuditPage } from '../types.js';

type Entry = AuditPage['entries'][number];

function Outcome({ entry: { status } }: { entry: Entry }): JSX.Element {
  if (status === undefined) return <Badge tone="warn">unknown</Badge>;
  return status < 400 ? <Badge tone="good">done</Badge> : <Badge tone="bad">refused</Badge>;
}

function Change({
  entry: { summary, method, path, who, from, request, status, error },
}: {
  entry: Entry;
}): JSX.Element {
  return (
    <details class="line">
      <summary>
        {summary}{' '}
        <span class="muted code">
          {method} {path}
        </span>
      </summary>
      <ValueTree value={JSON.parse(JSON.stringify({ who, from, status, error, request })) as unknown} />
    </details>
  );
}

export function Audit(): JSX.Element {
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim());
  const pages = usePages(search);
  const loaded = useGet<AuditPage>(`/audit${query({ search, before: pages.cursor })}`, pages.cursor ? 0 : 5000);
  return (
    <Page title="Audit log" about="Every change made through the console, the command line and the API, newest first.">
      <Card flush>
        <div class="toolbar">
          <TextInput type="search" aria-label="Search" placeholder="Search" value={typed} set={setTyped} />
          <Pager pages={pages} next={loaded.data?.next} words={['Newer', 'Older']} />
        </div>
        <When loaded={loaded}>
          {({ entries }) => (
            <Table
              rows={entries}
              keyOf={({ id }) => id}
              empty={<Empty title={search ? 'No entry matches' : 'Nothing has been changed yet'} />}
              columns={[
                { title: 'Time', cell: ({ at }) => <span class="muted">{moment(at)}</span> },
                { title: 'Who', kind: 'minor', cell: ({ who }) => who },
                { title: 'Change', kind: 'wide', cell: (entry) => <Change entry={entry} /> },
                { title: 'Outcome', cell: (entry) => <Outcome entry={entry} /> },
              ]}
            />
          )}
        </When>
      </Card>
    </Page>
  );
}
