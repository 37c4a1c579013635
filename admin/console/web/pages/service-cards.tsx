import type { JSX } from 'preact';
import { call, path } from '../api.js';
import { count, figure, moment, plural } from '../format.js';
import { useGet } from '../hooks.js';
import { ActionButton } from '../parts/controls.js';
import { Badge, Card, Empty } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import type { ServiceView, UsageView, VersionView } from '../types.js';

export function Versions({ service: { name, draining } }: { service: ServiceView }): JSX.Element {
  const route = path`/services/${name}`;
  const { data: versions = [] } = useGet<VersionView[]>(`${route}/versions`, 5000);
  const rollBack = ({ version, digest }: VersionView): JSX.Element => {
    const confirm = {
      title: `Go to version ${version}?`,
      text: 'It takes new activities at once, while the present version finishes its own.',
      verb: 'Roll back',
    };
    const run = async (): Promise<string> => {
      const { settingsRestored } = await call<{ settingsRestored: boolean }>('POST', `${route}/rollback`, {
        to: digest,
      });
      return `${name} runs version ${version}${settingsRestored ? ', with the settings that it had then' : ''}.`;
    };
    return (
      <ActionButton role="admin" look="small" label={`Roll back to ${version}`} run={run} confirm={confirm}>
        Roll back
      </ActionButton>
    );
  };
  return (
    <Card title="Versions" flush>
      {draining.map(({ version, entities }) => (
        <p class="notice warn">
          Version {version} is draining: {plural(entities, 'entity', 'entities')} left.
        </p>
      ))}
      <Table
        rows={versions}
        keyOf={({ digest }) => digest}
        empty={<Empty title="No stored versions">This one comes from the node's descriptor.</Empty>}
        columns={[
          { title: 'Version', cell: ({ version }) => <strong>{version}</strong> },
          { title: 'Digest', kind: 'minor', cell: ({ digest }) => <code>{digest.slice(0, 10)}</code> },
          { title: 'Deployed', cell: ({ deployedAt }) => moment(deployedAt) },
          {
            title: 'Roll back',
            kind: 'end',
            cell: (version) => (version.current ? <Badge tone="good">current</Badge> : rollBack(version)),
          },
        ]}
      />
    </Card>
  );
}

export function Usage({ name }: { name: string }): JSX.Element {
  const route = path`/services/${name}/usage`;
  const { data } = useGet<UsageView>(route, 2000);
  const rows = [
    ...(data?.counters ?? []).map((each) => ({ ...each, shown: count(each.value) })),
    ...(data?.samples ?? []).map((each) => ({
      ...each,
      shown: ['count', 'p50', 'p99', 'max'].map((key) => `${key} ${figure(each.figures[key] ?? 0)}`).join(' · '),
    })),
  ].map((row) => ({
    ...row,
    labels: Object.entries(row.labels)
      .map((pair) => pair.join('='))
      .join(' '),
  }));
  const reset = rows.length > 0 && (
    <ActionButton role="operator" look="small" run={() => call('DELETE', route).then(() => 'Counting starts again.')}>
      Reset
    </ActionButton>
  );
  return (
    <Card title="Counters" actions={reset} flush>
      <Table
        rows={rows}
        keyOf={(row) => `${row.name} ${row.labels} ${'figures' in row}`}
        empty={
          <Empty title="Nothing counted yet">
            What the service counts with <code>Usage</code> shows here.
          </Empty>
        }
        columns={[
          {
            title: 'Name',
            kind: 'wide',
            cell: (row) => (
              <>
                {row.name} <small class="code">{row.labels}</small>
              </>
            ),
          },
          { title: `Since ${data ? moment(data.since) : ''}`, kind: 'number', cell: ({ shown }) => shown },
        ]}
      />
    </Card>
  );
}
