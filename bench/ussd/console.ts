import { readToken } from '../../admin/api/access.js';
import { ApiClient } from '../../admin/cli/api-client.js';
import { ratios, repeat, type Row, type Settings } from '../harness/row.js';
import { withDemoNode, type RunningNode } from '../harness/tslee-node.js';
import { cpuPerSession, type Side } from './rows.js';

const POLL_MS = 1000;
const AIM = 1.1;

/** The load is neither this number's nor this service's. */
const SUBSCRIBER = { kind: 'subscriber', value: '447700900777' };
const IDLE_SERVICE = { kind: 'service', value: 'demo-balance' };

/** With a trace, the node is under a console that watches it. */
async function sideOf({ process, data, port }: RunningNode, trace: object | undefined): Promise<Side> {
  const side = { server: process, port: port(2906) };
  if (!trace) return side;
  const api = new ApiClient(`http://127.0.0.1:${port(8080)}`, readToken(data));
  const { id } = await api.call<{ id: string }>('POST', '/traces', { body: trace });
  const eachSecond = async (): Promise<void> => {
    await api.call('GET', '/overview', { query: { since: Date.now() - POLL_MS } });
    const { state } = await api.call<{ state: string }>('GET', `/traces/${id}`);
    if (state !== 'running') throw new Error(`The trace is ${state}, so it did not run for the whole measurement.`);
  };
  return { ...side, eachSecond };
}

/** Starts a node for each trace, and measures them together. */
function measure(settings: Settings, traces: readonly (object | undefined)[], sides: Side[] = []): Promise<number[]> {
  if (sides.length === traces.length) return cpuPerSession(sides, settings);
  return withDemoNode({ ...settings, portOffset: settings.portOffset + 10 * sides.length }, [], async (node) =>
    measure(settings, traces, [...sides, await sideOf(node, traces[sides.length])]),
  );
}

export const consoleCost: Row = {
  about: 'The ussd row under a console that polls the overview and one trace each second',
  async run(settings) {
    const [plain = [], subscriber = [], service = []] = await repeat(settings, () =>
      measure(settings, [undefined, SUBSCRIBER, IDLE_SERVICE]),
    );
    return [
      { name: 'no console', unit: 'µs of CPU a session', values: plain },
      {
        name: 'subscriber',
        unit: "times that, with a subscriber's trace",
        values: ratios(subscriber, plain),
        aim: AIM,
      },
      { name: 'service', unit: "times that, with an idle service's trace", values: ratios(service, plain), aim: AIM },
    ];
  },
};
