import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path, query } from '../api.js';
import { count, plural, span, text, words } from '../format.js';
import { go, useGet, useNode, useSettled } from '../hooks.js';
import { ActionButton, Select, TextInput } from '../parts/controls.js';
import { Card, Empty, Facts, Page, When } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import type { ActivityDetail, ActivityPage } from '../types.js';
import { TraceButton } from './trace-start.js';

function OneActivity({ id }: { id: string }): JSX.Element {
  const route = path`/activities/${id}`;
  const loaded = useGet<ActivityDetail>(route, 2000);
  const { data } = loaded;
  const end = async (): Promise<string> => {
    await call('DELETE', route);
    go('/activities');
    return 'The activity has been ended.';
  };
  const confirm = {
    title: 'End this activity?',
    text: 'Its peer is told, in the way of its protocol.',
    verb: 'End it',
  };
  const actions = data && (
    <>
      {data.subscriber && <TraceButton kind="subscriber" value={data.subscriber} />}
      <ActionButton role="operator" look="danger" run={end} confirm={confirm}>
        End
      </ActionButton>
    </>
  );
  return (
    <Page title={id} up={['Activities', '#/activities']} actions={actions}>
      {loaded.error?.status === 404 ? (
        <Card flush>
          <Empty title="This activity has ended">To see dialogs after their end, start a trace.</Empty>
        </Card>
      ) : (
        <When loaded={loaded}>
          {({ adaptor, type, subscriber, ageSeconds, facts, entities }) => (
            <>
              <Card>
                <Facts
                  of={[
                    ['Adaptor', <a href={path`#/adaptors/${adaptor}`}>{adaptor}</a>],
                    ['Type', type],
                    ['Subscriber', subscriber],
                    ['Age', span(ageSeconds)],
                    ...Object.entries(facts).map(([name, value]) => [words(name), text(value)] as const),
                  ]}
                />
              </Card>
              <Card title="Attached entities" flush>
                <Table
                  rows={[...entities.entries()]}
                  keyOf={([index]) => String(index)}
                  empty={<Empty title="No entity is attached" />}
                  columns={[
                    {
                      title: 'Service',
                      cell: ([, each]) => (
                        <>
                          <a href={path`#/services/${each.service}`}>{each.service}</a> <small>{each.version}</small>
                        </>
                      ),
                    },
                    { title: 'SBB', cell: ([, each]) => each.sbb },
                    { title: 'Handling', cell: ([, each]) => each.handling ?? <span class="muted">nothing</span> },
                    { title: 'Mailbox', kind: 'number', cell: ([, each]) => count(each.mailbox) },
                    { title: 'Timers', kind: 'number', cell: ([, each]) => count(each.timers) },
                  ]}
                />
              </Card>
            </>
          )}
        </When>
      )}
    </Page>
  );
}

function AllActivities(): JSX.Element {
  const { overview } = useNode();
  const [number, setNumber] = useState('');
  const [adaptor, setAdaptor] = useState('');
  const filter = query({ adaptor, subscriber: useSettled(number.trim()) });
  const loaded = useGet<ActivityPage>(`/activities${filter}`, 2000);
  return (
    <Page title="Activities" about="The dialogs, calls and transactions that are open now, oldest first.">
      <Card flush>
        <div class="toolbar">
          <TextInput
            type="search"
            aria-label="Subscriber"
            placeholder="Subscriber's number"
            value={number}
            set={setNumber}
          />
          <Select
            aria-label="Adaptor"
            value={adaptor}
            set={setAdaptor}
            options={[['', 'All adaptors'], ...(overview?.adaptors ?? []).map(({ name }) => name)]}
          />
          {loaded.data && (
            <small>
              {loaded.data.activities.length < loaded.data.total && `${loaded.data.activities.length} of `}
              {plural(loaded.data.total, 'activity', 'activities')}
            </small>
          )}
        </div>
        <When loaded={loaded}>
          {({ activities }) => (
            <Table
              rows={activities}
              keyOf={({ id }) => id}
              empty={
                <Empty title={filter ? 'No open activity matches' : 'No activity is open'}>
                  One shows here for as long as its dialog lasts.
                </Empty>
              }
              columns={[
                {
                  title: 'Activity',
                  cell: ({ id }) => (
                    <a class="code" href={path`#/activities/${id}`}>
                      {id}
                    </a>
                  ),
                },
                { title: 'Subscriber', cell: (each) => each.subscriber },
                { title: 'Type', kind: 'minor', cell: (each) => each.type },
                { title: 'Adaptor', kind: 'minor', cell: (each) => each.adaptor },
                { title: 'Services', kind: 'minor', cell: ({ services }) => services.join(', ') },
                { title: 'Age', kind: 'number', cell: ({ ageSeconds }) => span(ageSeconds) },
              ]}
            />
          )}
        </When>
      </Card>
    </Page>
  );
}

export function Activities({ at: [id] }: { at: readonly string[] }): JSX.Element {
  return id ? <OneActivity id={id} /> : <AllActivities />;
}
