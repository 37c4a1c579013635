import { describe, expect, test } from '@jest/globals';
import {
  Config,
  defineAdaptor,
  defineConfig,
  defineEvent,
  defineQueue,
  defineToken,
  Events,
  Inject,
  Link,
} from 'tslee';
import { OnEvent, Profiles, Queue, Sbb, ServiceStarted, Tracer, z } from 'tslee';
import { UssdDialled, type UssdSession } from 'tslee/map';
import { testNode } from 'tslee/testing';
import { Accounts } from '../../services/demo-balance/accounts.js';
import * as balance from '../../services/demo-balance/index.js';
import { importDocExample } from '../support/docs.js';

function serving(handler: (session: UssdSession, tracer: Tracer) => unknown) {
  @Sbb('any')
  class AnySbb {
    constructor(@Inject(Tracer) private readonly tracer: Tracer) {}
    @OnEvent(UssdDialled, { initial: () => true })
    async onDialled(_dialled: UssdDialled, session: UssdSession) {
      await handler(session, this.tracer);
    }
  }
  return { AnySbb };
}
const saying = (text: string) => serving((session) => session.end(text));
const asking = (prefix = '') => serving(async (session) => session.end(prefix + (await session.ask('Well?'))));

describe('expectations', () => {
  test('each refuses the wrong screen, with the transcript', async () => {
    const session = await (await testNode({ service: balance })).dial('*100#');
    session.expectQuestion(/Balance/);
    expect(() => session.expect('1 Balance')).toThrow(
      /Expected the screen '1 Balance', but [^]*447700900001 dials \*100#/,
    );
    expect(() => session.expectEnd()).toThrow('shows the question');
    expect(() => session.expectFailure()).toThrow('Expected a failure');
    await session.reply('1');
    expect(() => session.expectQuestion()).toThrow("the last screen 'Balance: 12.50'");
    await expect(session.reply('1')).rejects.toThrow('Expected a question to answer');
  });

  test('an answered question is no longer on the screen', async () => {
    const node = await testNode({
      service: serving((session) => session.ask('Well?').then(() => new Promise(() => {}))),
    });
    const session = await node.dial('*1#');
    await session.reply('1');
    expect(() => session.expect('Well?')).toThrow('has not answered');
  });

  test('a code that nobody takes gets a hint', async () => {
    const session = await (await testNode({ service: balance })).dial('*9#');
    session.expectFailure(/unexpectedDataValue/);
    expect(() => session.expect(/unexpected/)).toThrow('no service takes the code');
  });

  test('what is open is named, until a hang-up or the time-out ends it', async () => {
    const node = await testNode({ service: asking() });
    const [first, second] = [await node.dial('*1#'), await node.dial('*1#', { from: '+15550100' })];
    expect(() => node.expectNothingOpen()).toThrow(/Still open: an activity.*an entity of AnySbb in 'service'/);
    await first.hangUp();
    await node.advance('10m');
    expect(node.failures).toEqual([]);
    second.expectFailure();
    node.expectNothingOpen();
  });
});

describe('failures', () => {
  const late = serving((session) => {
    session.end('Fine');
    throw new Error('after the end');
  });

  test('fail the step, though the screen was right', async () => {
    const node = await testNode({ service: late });
    await expect(node.dial('*1#')).rejects.toThrow(/In 'service'[^]*after the end[^]*node\.test\.ts[^]*'Fine'/);
  });

  test('can be allowed and read', async () => {
    const node = await testNode({ service: late, allowFailures: true });
    (await node.dial('*1#')).expectEnd('Fine');
    expect(node.failures).toMatchObject([{ service: 'service', error: { message: 'after the end' } }]);
  });

  test("include a queue's handler", async () => {
    const Jobs = defineQueue<number>('jobs');
    @Sbb('worker')
    class Worker {
      constructor(@Queue(Jobs) private readonly jobs: any) {}
      @OnEvent(ServiceStarted, { initial: () => true })
      async onStarted() {
        this.jobs.consume(() => Promise.reject(new Error('bad job')));
        await this.jobs.add(1);
      }
    }
    await expect(testNode({ service: { Worker } }).then((node) => node.advance('1s'))).rejects.toThrow('bad job');
  });

  test('do not include what a service logs', async () => {
    const service = serving((session, tracer) => (tracer.error('oh', { err: new Error('x') }), session.end('Bye')));
    const node = await testNode({ service });
    await node.dial('*1#');
    await node.close();
    expect(node.logs).toContainEqual(expect.objectContaining({ level: 'error', message: 'oh', service: 'service' }));
    await expect(node.advance(1)).rejects.toThrow('closed');
  });
});

test('services go by priority, and an upgrade lets a session finish', async () => {
  const node = await testNode({
    services: { a: { service: saying('low') }, b: { service: asking('old '), priority: 1 } },
  });
  const session = await node.dial('*1#');
  await node.deploy({ service: saying('new'), priority: 1 }, 'b');
  (await node.dial('*1#')).expectEnd('new');
  await session.reply('one');
  session.expectEnd('old one');
  node.expectNothingOpen();
});

test('configuration, overrides, own adaptors and events', async () => {
  const Settings = defineConfig(z.strictObject({ factor: z.int() }));
  const Base = defineToken('Base', () => 1);
  const [Asked, Told] = [defineEvent<number>('t.Asked'), defineEvent<number[]>('t.Told')];
  const Meter = defineAdaptor({
    type: 'meter',
    config: z.object({ reading: z.int() }),
    create() {
      let reading = 0;
      return { activate: (config) => void (reading = config.reading), deactivate() {}, link: () => () => reading };
    },
  });
  @Sbb('sum')
  class Sum {
    constructor(
      @Config(Settings) private readonly config: any,
      @Inject(Base) private readonly base: number,
      @Link(Meter) private readonly meter: () => number,
      @Inject(Events) private readonly events: Events,
    ) {}
    @OnEvent(Asked, { initial: () => true })
    onAsked(value: number) {
      this.events.fire(Told, [value * this.config.value.factor, this.base, this.meter()]);
    }
  }
  const options = { service: { Settings, Meter, Sum }, adaptors: { meter: { config: { reading: 7 } } } };
  await expect(testNode({ ...options, config: { factor: 'x' } })).rejects.toThrow(/of 'service' is wrong[^]*factor/);
  await expect(testNode({ ...options, adaptors: {} })).rejects.toThrow(/adaptors.meter is wrong[^]*reading/);
  await expect(testNode({ service: balance, adaptors: { htp: {} } })).rejects.toThrow("'http'");
  const node = await testNode({ ...options, config: { factor: 2 }, overrides: [[Base, 5]] });
  await node.fire(Asked, 10);
  await node.configure({ factor: 3 });
  await node.crash();
  await node.fire(Asked, 10);
  expect(node.fired(Told)).toEqual([
    [20, 5, 7],
    [30, 5, 7],
  ]);
});

test('profile rows can be there before the start, and outlast a crash', async () => {
  const counts: number[] = [];
  @Sbb('counter')
  class Counter {
    constructor(@Profiles(Accounts) private readonly accounts: any) {}
    @OnEvent(ServiceStarted, { initial: () => true })
    async onStarted() {
      counts.push(await this.accounts.count());
    }
  }
  const node = await testNode({
    service: { ...balance, Counter },
    beforeStart: (node) => node.profiles(Accounts).put({ msisdn: '15550100', balance: 1 }),
  });
  await node.crash();
  const session = await node.dial('*100#', { from: '15550100' });
  await session.reply('1');
  session.expectEnd('Balance: 0.01');
  expect(counts).toEqual([4, 4]);
  node.expectNothingOpen();
});

describe('a crash', () => {
  test('recovers a durable entity, whose timer then expires once', async () => {
    const node = await testNode({
      service: await importDocExample('model.md', 'durable'),
      now: '2031-05-01T00:00:00Z',
    });
    const traced = () => node.logs.filter((line) => 'tracer' in line).map(({ message }) => message);
    await node.dial('*202#');
    await node.crash({ downFor: '1d' });
    await node.advance('143h');
    expect(traced()).toEqual(['the trial goes on']);
    await node.advance('1h');
    expect([traced(), node.now]).toEqual([['the trial goes on', 'the trial is over'], new Date('2031-05-08')]);
    node.expectNothingOpen();
  });

  test('tells the handset nothing until it replies', async () => {
    const node = await testNode({ service: asking() });
    const session = await node.dial('*1#');
    await node.crash({ downFor: '2m' });
    session.expectQuestion();
    await session.reply('1');
    session.expectFailure(/abort/i);
  });
});

test('until waits for real work', async () => {
  const service = serving((session) => new Promise((done) => setTimeout(done, 30)).then(() => session.end('Done')));
  const node = await testNode({ service });
  const session = await node.dial('*1#');
  await node.until(() => session.screen.kind === 'final');
  await expect(node.until(() => false, 10)).rejects.toThrow('never came true');
});
