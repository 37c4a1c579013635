import type { JSX } from 'preact';
import { bytes, count, figure, millis, span } from '../format.js';
import { useNode } from '../hooks.js';
import { Chart, type Series } from '../parts/chart.js';
import { Card, Empty, Page, When } from '../parts/layout.js';
import { Topology } from '../parts/topology.js';
import type { Overview } from '../types.js';
import { AlarmTable } from './alarms.js';

const TRAFFIC: readonly Series[] = [
  { label: 'Started', of: 'started', colour: '--accent' },
  { label: 'Errors', of: 'errors', colour: '--bad' },
];
const LATENCY: readonly Series[] = [
  { label: 'p50', of: 'p50', colour: '--accent' },
  { label: 'p95', of: 'p95', colour: '--good' },
  { label: 'p99', of: 'p99', colour: '--warn' },
];
const OPEN: readonly Series[] = [{ label: 'Open', of: 'open', colour: '--good' }];

function Figures({ overview: { samples, alarms } }: { overview: Overview }): JSX.Element {
  const last = samples.at(-1);
  const minute = samples.slice(-60);
  const errors = Math.round(minute.reduce((sum, sample) => sum + sample.errors, 0));
  const p99 = minute.findLast((sample) => sample.p99 !== null)?.p99;
  const figures: readonly (readonly [name: string, value: string, href: string, bad?: boolean])[] = [
    ['Activities a second', figure(last?.started ?? 0), '#/adaptors'],
    ['Latency, 99th percentile', typeof p99 === 'number' ? millis(p99) : '–', '#/adaptors'],
    ['Open activities', count(last?.open ?? 0), '#/activities'],
    ['Errors, last minute', count(errors), '#/logs', errors > 0],
    ['Alarms', count(alarms.length), '#/alarms', alarms.length > 0],
  ];
  return (
    <div class="figures">
      {figures.map(([name, value, href, bad]) => (
        <a key={name} class={bad ? 'card bad' : 'card'} href={href}>
          <small>{name}</small>
          <strong>{value}</strong>
        </a>
      ))}
    </div>
  );
}

export function OverviewPage(): JSX.Element {
  const { overview } = useNode();
  const last = overview?.samples.at(-1);
  const about =
    overview &&
    last &&
    `Up for ${span((last.at - Date.parse(overview.startedAt)) / 1000)} · ${count(last.cpu)}% of a core · ${bytes(last.memory)} of memory`;
  return (
    <Page title="Overview" about={about ?? 'Starting…'}>
      <When loaded={{ data: overview, error: undefined }}>
        {(now) => (
          <>
            <Figures overview={now} />
            {now.alarms.length > 0 && (
              <Card title="Alarms" flush>
                <AlarmTable alarms={now.alarms.slice(0, 3)} />
              </Card>
            )}
            <div class="charts">
              <Card title="Activities a second">
                <Chart label="Activities a second" samples={now.samples} series={TRAFFIC} format={figure} />
              </Card>
              <Card title="Latency, in ms">
                <Chart label="Latency" samples={now.samples} series={LATENCY} format={figure} />
              </Card>
              <Card title="Open activities">
                <Chart label="Open activities" samples={now.samples} series={OPEN} format={count} />
              </Card>
            </div>
            <Card title="What is connected to what" flush>
              {now.adaptors.length + now.services.length > 0 ? (
                <Topology overview={now} />
              ) : (
                <Empty title="This node is empty">
                  Create an <a href="#/adaptors">adaptor</a>, then deploy a <a href="#/services">service</a>.
                </Empty>
              )}
            </Card>
          </>
        )}
      </When>
    </Page>
  );
}
