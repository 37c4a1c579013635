import { expect, test } from '@jest/globals';
import { heardBy } from '../../../admin/monitoring/overview.js';
import { Sampler } from '../../../admin/monitoring/sampler.js';
import { OnEvent, Sbb } from '../../../container/index.js';
import { NOTHING, Rang, toyAdaptor, toyContainer, type Call } from '../../support/toy-container.js';

@Sbb('answer')
class Answer {
  @OnEvent(Rang, { initial: true })
  onRang(number: string, call: Call) {
    if (number === 'bad') throw new Error('no');
    call.hangUp();
  }
}

async function setUp() {
  const rig = await toyContainer({}, { s: { Answer } });
  const sampler = rig.container.part(Sampler);
  sampler.start();
  const next = () => (rig.clock.advanceSync(1000), sampler.since(0).at(-1)!);
  return { ...rig, sampler, next };
}

test('counts neither jump nor go missing at upgrades, an undeploy and a removal', async () => {
  const { container, deploy, ring, sampler, next } = await setUp();
  await ring('1');
  await ring('bad');
  expect(next()).toMatchObject({ started: 2, errors: 1, open: 0, p50: null });
  for (let version = 0; version < 3; version++) {
    deploy('s', { Answer });
    await ring('bad');
  }
  expect(next()).toMatchObject({ started: 3, errors: 3 });
  expect(sampler.ofService('s')).toEqual({ rate: 3, failing: true });
  expect(sampler.totals.byName().get('s')).toEqual({ events: 5, failures: 4, entities: 0 });

  await ring('bad');
  await container.services.undeploy('s', 0);
  await ring('unclaimed');
  await container.adaptors.remove('toy', 0);
  deploy('s', { Answer });
  expect(next()).toMatchObject({ started: 2, errors: 2 });
  expect(sampler.ofService('s')).toEqual({ rate: 0, failing: false });
  expect(next()).toMatchObject({ started: 0, errors: 0 });
});

test("latency is each second's own, and adds up for the entity", async () => {
  const { container, clock, toy, sampler, next } = await setUp();
  for (const ms of [20, 300]) {
    const { source } = toy().open('1');
    source.requested();
    clock.advanceSync(ms);
    source.responded();
    expect(next()).toMatchObject({ p50: ms, p99: ms });
  }
  const { latency } = sampler.ofAdaptor(container.adaptors.get('toy').activities)!;
  expect([16, 32, 256, 512].map((bound) => latency.countBelow(bound))).toEqual([0, 1, 1, 2]);
  expect(latency.sum).toBe(320);
});

test('after a burst, a quiet entity soon times every request again', async () => {
  const { toy, next } = await setUp();
  const { source } = toy().open('1');
  const ask = () => (source.requested(), source.responded());
  for (let n = 0; n < 10_000; n++) ask();
  next();
  for (let second = 0; second < 5; second++) {
    ask();
    next();
  }
  for (let second = 0; second < 20; second++) expect((ask(), next()).p50).toBe(0);
});

test('it keeps five minutes, forgets a failure after one, and stops with the container', async () => {
  const { container, ring, sampler, next, left } = await setUp();
  await ring('bad');
  for (let second = 0; second < 400; second++) next();
  const samples = sampler.since(0);
  expect(samples).toHaveLength(300);
  expect(sampler.since(samples[297]!.at)).toEqual(samples.slice(298));
  expect(sampler.ofService('s').failing).toBe(false);
  await container.stop(0);
  expect(left()).toEqual(NOTHING);
});

test('a service hears every entity of a type, unless its handler names a link', async () => {
  @Sbb('choosy')
  class Choosy {
    @OnEvent(Rang, { initial: true, link: 'other' })
    onRang() {}
  }
  const { container, deploy } = await setUp();
  container.adaptors.create('other', toyAdaptor, {});
  deploy('choosy', { Choosy });
  expect(heardBy(container, 's')).toEqual(['toy', 'other']);
  expect(heardBy(container, 'choosy')).toEqual(['other']);
});
