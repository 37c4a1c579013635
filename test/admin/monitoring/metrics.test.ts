import { expect, test } from '@jest/globals';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import { scrape } from '../../../admin/monitoring/metrics.js';
import { UsageBoard } from '../../../container/facilities/usage.js';
import { OnEvent, Sbb } from '../../../container/index.js';
import { docPage } from '../../support/docs.js';
import { Rang, toyAdaptor, toyContainer } from '../../support/toy-container.js';

@Sbb('idle')
class Idle {
  @OnEvent(Rang, { initial: true })
  onRang() {}
}

async function setUp(status: () => object = () => ({})) {
  const { container } = await toyContainer({}, { s: { Idle } });
  container.adaptors.create(
    'own',
    { ...toyAdaptor, create: (context) => ({ ...toyAdaptor.create(context), status }) },
    {},
  );
  const entry = { name: 'own', typeName: 'toy', path: ['adaptors', 'own'], active: false };
  const plan = { adaptors: new Map([['own', entry]]), services: new Map(), faults: new Map(), adaptor: () => entry };
  const secrets = new Secrets();
  secrets.add('hunter22');
  const node: any = { container, secrets, state: 'running', settings: { node: 'n' }, configuration: { plan } };
  const lines = async (start: string) =>
    (await scrape(node)).chunks.flatMap((chunk) => chunk.split('\n')).filter((line) => line.startsWith(start));
  return { container, lines, usage: container.part(UsageBoard).usageFor('s') };
}

test("a service's names and labels stay valid, come once, and go with it", async () => {
  const { container, lines, usage } = await setUp();
  usage.count('top-up.done', 2, { 'a.b': 'say "hi"\\\n', 'a-b': 'hunter22', service: 'other' });
  usage.count('same', 1);
  usage.count('same', 2, { empty: '' });
  usage.sample('wait', 4, { quantile: 'x' });
  expect(await lines('tslee_usage')).toEqual([
    'tslee_usage_total{service="s",name="same"} 3',
    String.raw`tslee_usage_total{service="s",name="top-up.done",a_b="********",a_b_="say \"hi\"\\\n",service_="other"} 2`,
    ...[0.5, 0.9, 0.99].map((at) => `tslee_usage_sample{service="s",name="wait",quantile_="x",quantile="${at}"} 4`),
    'tslee_usage_sample_sum{service="s",name="wait",quantile_="x"} 4',
    'tslee_usage_sample_count{service="s",name="wait",quantile_="x"} 1',
  ]);
  await container.services.undeploy('s', 0);
  expect([...(await lines('tslee_usage')), ...(await lines('tslee_service'))]).toEqual([]);
});

test("an adaptor's status becomes metrics, and one that throws spoils nothing", async () => {
  const peers = [{ name: 'p', up: true, state: 'up' }];
  const { lines } = await setUp(() => ({ counters: { sent: 3, odd: NaN }, gauges: { 'in queue': 7 }, peers }));
  expect(await lines('tslee_adaptor_counted')).toEqual(['tslee_adaptor_counted_total{adaptor="own",name="sent"} 3']);
  expect(await lines('tslee_adaptor_value')).toEqual(['tslee_adaptor_value{adaptor="own",name="in queue"} 7']);
  expect(await lines('tslee_peer_up')).toEqual(['tslee_peer_up{adaptor="own",peer="p"} 1']);
  expect(await (await setUp(() => JSON.parse(''))).lines('tslee_adaptor_state')).toHaveLength(4);
});

test('the manual lists every metric', async () => {
  const served = (await (await setUp()).lines('# TYPE tslee_')).map((line) => line.split(' ')[2]);
  expect([...docPage('monitoring.md').matchAll(/^\| `(tslee_\w+)`/gm)].map((row) => row[1])).toEqual(served);
});
