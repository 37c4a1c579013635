import type { JSX } from 'preact';
import { call, path } from '../api.js';
import { count, moment } from '../format.js';
import { useNode } from '../hooks.js';
import { ActionButton } from '../parts/controls.js';
import { Card, Empty, Page, When } from '../parts/layout.js';
import { alarmLook, State } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { Alarm } from '../types.js';

function Source({ source }: { source: string }): JSX.Element {
  const [, kind, name] = /^(adaptor|service):(.+)$/.exec(source) ?? [];
  return name ? <a href={path`#/${kind!}s/${name}`}>{name}</a> : <>{source}</>;
}

export function AlarmTable({ alarms }: { alarms: readonly Alarm[] }): JSX.Element {
  const clear = ({ source, id }: Alarm): Promise<string> =>
    call('DELETE', path`/alarms/${source}?id=${id}`).then(() => 'The alarm is cleared.');
  return (
    <Table
      rows={alarms}
      keyOf={({ source, id }) => `${source} ${id}`}
      empty={<Empty title="No alarms">All is well.</Empty>}
      columns={[
        { title: 'Level', cell: (alarm) => <State look={alarmLook(alarm)} /> },
        { title: 'Source', kind: 'minor', cell: ({ source }) => <Source source={source} /> },
        { title: 'What is wrong', kind: 'wide', cell: ({ message }) => message },
        { title: 'Since', kind: 'minor', cell: ({ since }) => moment(since) },
        { title: 'Times', kind: 'number minor', cell: (alarm) => count(alarm.count) },
        {
          title: 'Clear',
          kind: 'end',
          cell: (alarm) => (
            <ActionButton role="operator" look="small" run={() => clear(alarm)}>
              Clear
            </ActionButton>
          ),
        },
      ]}
    />
  );
}

export function Alarms(): JSX.Element {
  return (
    <Page title="Alarms" about="Faults that need an operator, gravest first. Most clear by themselves once mended.">
      <Card flush>
        <When loaded={{ data: useNode().overview, error: undefined }}>
          {({ alarms }) => <AlarmTable alarms={alarms} />}
        </When>
      </Card>
    </Page>
  );
}
