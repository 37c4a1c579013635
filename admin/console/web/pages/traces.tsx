import { Plus, Square } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { bytes, clockTime, count, moment } from '../format.js';
import { go, useGet } from '../hooks.js';
import { ActionButton, Button } from '../parts/controls.js';
import { Card, Empty, Page, When } from '../parts/layout.js';
import { State, type Look } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { TraceDetail, TraceSummary } from '../types.js';
import { DialogCard, dialogLook, PcapButton } from './trace-dialog.js';
import { StartTrace } from './trace-start.js';

const traceLook = ({ state }: TraceSummary): Look => [state === 'running' ? 'good' : 'off', state];

function Dialogs({ trace, chosen }: { trace: TraceDetail; chosen: string | undefined }): JSX.Element {
  // With none chosen it shows the oldest, which new dialogs do not push out of view.
  const dialog = trace.dialogs.find(({ id }) => id === chosen) ?? trace.dialogs.at(-1);
  if (!dialog) {
    const empty =
      trace.state === 'running' ? (
        <Empty title="Waiting for a dialog">Those that begin from now on will show here.</Empty>
      ) : (
        <Empty title="No dialog matched" />
      );
    return <Card flush>{empty}</Card>;
  }
  return (
    <div class="split">
      <nav class="card picker" aria-label="Dialogs">
        {trace.dialogs.toReversed().map((each) => (
          <a key={each.id} href={path`#/traces/${trace.id}/${each.id}`} aria-current={each === dialog}>
            <span>
              <strong>{each.subscriber ?? each.adaptor}</strong>
              <State look={dialogLook(each)} />
            </span>
            <small>
              {clockTime(each.at)} · {each.title}
            </small>
          </a>
        ))}
      </nav>
      <DialogCard trace={trace.id} dialog={dialog} />
    </div>
  );
}

function OneTrace({ id, chosen }: { id: string; chosen: string | undefined }): JSX.Element {
  const route = path`/traces/${id}`;
  const loaded = useGet<TraceDetail>(route, 1000);
  const { data: trace } = loaded;
  const actions = trace && (
    <>
      {trace.state === 'running' && (
        <ActionButton Icon={Square} run={() => call<void>('POST', `${route}/stop`, {}).then(() => undefined)}>
          Stop
        </ActionButton>
      )}
      <PcapButton trace={id} />
      <ActionButton look="danger" run={() => call('DELETE', route).then(() => go('/traces'))}>
        Delete
      </ActionButton>
    </>
  );
  const about =
    trace &&
    `${count(trace.dialogCount)} of at most ${count(trace.maxDialogs)} dialogs of this ${trace.kind}, since ${moment(trace.startedAt)}`;
  return (
    <Page
      title={trace?.value ?? 'Trace'}
      up={['Traces', '#/traces']}
      badge={trace && <State look={traceLook(trace)} />}
      about={about}
      actions={actions}
    >
      <When loaded={loaded}>{(detail) => <Dialogs trace={detail} chosen={chosen} />}</When>
    </Page>
  );
}

function AllTraces(): JSX.Element {
  const loaded = useGet<TraceSummary[]>('/traces', 2000);
  const [starting, setStarting] = useState(false);
  return (
    <Page
      title="Traces"
      about="Follow a subscriber, a service or an adaptor, message by message."
      actions={
        <Button look="primary" Icon={Plus} onClick={() => setStarting(true)}>
          New trace
        </Button>
      }
    >
      <Card flush>
        <When loaded={loaded}>
          {(traces) => (
            <Table
              rows={traces}
              keyOf={({ id }) => id}
              empty={
                <Empty title="No traces yet">
                  A trace keeps only the dialogs that match it, so it is safe on a busy node.
                </Empty>
              }
              columns={[
                {
                  title: 'Follows',
                  cell: ({ id, value, kind }) => (
                    <>
                      <a class="name" href={path`#/traces/${id}`}>
                        {value}
                      </a>{' '}
                      <small>{kind}</small>
                    </>
                  ),
                },
                { title: 'State', cell: (trace) => <State look={traceLook(trace)} /> },
                { title: 'Started', kind: 'minor', cell: ({ startedAt }) => moment(startedAt) },
                { title: 'Dialogs', kind: 'number', cell: ({ dialogCount }) => count(dialogCount) },
                { title: 'Size', kind: 'number minor', cell: (trace) => bytes(trace.bytes) },
              ]}
            />
          )}
        </When>
      </Card>
      {starting && <StartTrace onClose={() => setStarting(false)} />}
    </Page>
  );
}

export function Traces({ at: [id, dialog] }: { at: readonly string[] }): JSX.Element {
  return id ? <OneTrace id={id} chosen={dialog} /> : <AllTraces />;
}
