import { Pause, Play } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { query } from '../api.js';
import { moment, text } from '../format.js';
import { useGet, useSettled } from '../hooks.js';
import { Button, Select, TextInput } from '../parts/controls.js';
import { Badge, Card, Empty, Page, When } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import { ValueTree } from '../parts/value-tree.js';
import type { LogPage } from '../types.js';

const TONES = { debug: 'off', info: 'info', warn: 'warn', error: 'bad' } as const;
const LEVELS = [
  ['', 'All levels'],
  ['info', 'Info and above'],
  ['warn', 'Warnings and errors'],
  ['error', 'Errors'],
] as const;

function Line({ line: { message, fields } }: { line: LogPage['lines'][number] }): JSX.Element {
  const pairs = Object.entries(fields).map(
    ([name, value]) => `${name}=${text((value as Error | null)?.message ?? value)}`,
  );
  if (pairs.length === 0) return <>{message}</>;
  return (
    <details class="line">
      <summary>
        {message} <span class="muted code">{pairs.join('  ')}</span>
      </summary>
      <ValueTree value={fields} />
    </details>
  );
}

export function Logs(): JSX.Element {
  const [search, setSearch] = useState('');
  const [level, setLevel] = useState('');
  const [following, setFollowing] = useState(true);
  const filter = query({ level, search: useSettled(search.trim()) });
  const loaded = useGet<LogPage>(`/logs${filter}`, following ? 2000 : 0);
  return (
    <Page title="Logs" about="The node's latest lines, newest first. The whole log is on its standard error.">
      <Card flush>
        <div class="toolbar">
          <TextInput type="search" aria-label="Search" placeholder="Search" value={search} set={setSearch} />
          <Select aria-label="Level" value={level} set={setLevel} options={LEVELS} />
          <Button Icon={following ? Pause : Play} onClick={() => setFollowing(!following)}>
            {following ? 'Pause' : 'Follow'}
          </Button>
        </div>
        <When loaded={loaded}>
          {({ lines }) => (
            <Table
              rows={lines.toReversed()}
              keyOf={({ seq }) => String(seq)}
              empty={<Empty title={filter ? 'No line matches' : 'Nothing has been logged yet'} />}
              columns={[
                { title: 'Time', cell: ({ at }) => <span class="muted">{moment(at)}</span> },
                { title: 'Level', cell: (line) => <Badge tone={TONES[line.level]}>{line.level}</Badge> },
                { title: 'Message', kind: 'wide', cell: (line) => <Line line={line} /> },
              ]}
            />
          )}
        </When>
      </Card>
    </Page>
  );
}
