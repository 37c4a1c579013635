import { readToken } from '../../admin/api/access.js';
import { ApiClient } from '../../admin/cli/api-client.js';
import { ratios, type Row, type Settings } from '../harness/row.js';
import { withDemoNode } from '../harness/tslee-node.js';
import { cpuPerSession } from './rows.js';

const POLL_MS = 1000;
const AIM = 1.1;

/** The load is neither this number's nor this service's. */
const SUBSCRIBER = { kind: 'subscriber', value: '447700900777' };
const IDLE_SERVICE = { kind: 'service', value: 'demo-balance' };

/** The USSD row's figure; with a trace, under a console that watches it. */
function measure(settings: Settings, trace?: object): Promise<number> {
  return withDemoNode(settings, [], async ({ process, data, port }) => {
    if (!trace) return cpuPerSession(process, port(2906), settings);
    const api = new ApiClient(`http://127.0.0.1:${port(8080)}`, readToken(data));
    const { id } = await api.call<{ id: string }>('POST', '/traces', { body: trace });
    const poll = (): Promise<[unknown, { state: string }]> =>
      Promise.all([api.call('GET', '/overview'), api.call<{ state: string }>('GET', `/traces/${id}`)]);
    const polls: Promise<unknown>[] = [];
    const timer = setInterval(() => {
      polls.push(poll());
      // A failure is thrown below, once the load has ended.
      polls.at(-1)!.catch(() => undefined);
    }, POLL_MS);
    const cpu = await cpuPerSession(process, port(2906), settings).finally(() => clearInterval(timer));
    await Promise.all(polls);
    const [, { state }] = await poll();
    if (state !== 'running') throw new Error(`The trace is ${state}, so it did not run for the whole measurement.`);
    return cpu;
  });
}

export const consoleCost: Row = {
  about: 'The ussd row under a console that polls the overview and one trace each second',
  async run(settings) {
    const plain: number[] = [];
    const subscriber: number[] = [];
    const service: number[] = [];
    for (let run = 0; run < settings.runs; run++) {
      subscriber.push(await measure(settings, SUBSCRIBER));
      plain.push(await measure(settings));
      service.push(await measure(settings, IDLE_SERVICE));
    }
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
