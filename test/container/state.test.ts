import { describe, expect, test } from '@jest/globals';
import { FakeClock, settle } from '../../base/fake-clock.js';
import { silentLog } from '../../base/log.js';
import { Container } from '../../container/container.js';
import { AlarmBoard } from '../../container/facilities/alarms.js';
import {
  Children,
  defineAttribute,
  defineTimer,
  Inject,
  OnCreate,
  OnError,
  OnEvent,
  OnRecover,
  Sbb,
  SbbEntity,
  State,
  Timers,
  type Failure,
  type Tick,
  type TimerOptions,
} from '../../container/index.js';
import { readDefinition } from '../../container/services/service-definition.js';
import { openMemoryStore } from '../../container/store/memory-store.js';
import { gate, NOTHING, Pressed, Rang, toyContainer, type Call } from '../support/toy-container.js';

const Beep = defineTimer<string>('test.Beep');

describe('a handler that throws', () => {
  @Sbb('till')
  class Till {
    @State() keys: string[] = [];
    @State() timer: string | undefined;
    call!: Call;
    constructor(
      @Inject(Timers) private readonly timers: Timers,
      @Inject(SbbEntity) private readonly entity: SbbEntity,
    ) {}
    @OnEvent(Rang, { initial: true })
    onRang(number: string, call: Call) {
      this.call = call;
      this.timer = this.timers.set(Beep, { after: '10s', data: 'first' });
      if (number === 'bad') throw new Error('no such number');
    }
    @OnEvent(Pressed)
    async onPressed(key: string) {
      this.keys.push(key);
      if (key === 'checkpoint') await this.entity.checkpoint();
      if (key.length === 1) return;
      this.keys.push('undone');
      this.timers.cancel(this.timer);
      this.timer = this.timers.set(Beep, { after: '1s', data: 'second' });
      await this.timers.sleep('2s');
      throw new Error(key);
    }
    @OnEvent(Beep)
    onBeep({ data, id }: Tick<string>) {
      this.call.say(`${data} ${id === this.timer}`);
    }
    @OnError()
    async onError(error: unknown, { type }: Failure) {
      await settle();
      this.call.say(`${(error as Error).message} in ${type.name}: ${this.keys}`);
    }
  }

  test('has its state and timers undone back to the last commit point, and then @OnError runs', async () => {
    const { ring, clock } = await toyContainer({}, { s: { Till } });
    const line = await ring('1', 'a', 'throw', 'checkpoint');
    for (let i = 0; i < 10; i++) await clock.advance(1000);
    expect(line.transcript.filter((said) => !said.startsWith('refused'))).toEqual([
      'throw in toy.Pressed: a',
      'checkpoint in toy.Pressed: a,checkpoint',
      'first true',
    ]);
  });

  test('on its initial event leaves nothing, after @OnError has had its say', async () => {
    const { ring, left } = await toyContainer({}, { s: { Till } });
    const line = await ring('bad');
    await settle();
    expect(line.transcript).toEqual(['no such number in toy.Rang: ', 'refused toy.Rang: failed', 'abandoned: failed']);
    expect(left()).toEqual(NOTHING);
  });
});

describe('timers', () => {
  async function ticking(options: TimerOptions, busy: Promise<void> = Promise.resolve()) {
    const ticks: string[] = [];
    @Sbb('ticker')
    class Ticker {
      constructor(@Inject(Timers) private readonly timers: Timers) {}
      @OnEvent(Rang, { initial: true })
      onRang() {
        this.timers.set(Beep, { ...options, data: '' });
        return busy;
      }
      @OnEvent(Beep)
      onBeep({ dueAt, missed }: Tick<string>) {
        ticks.push(`${dueAt.getUTCSeconds()}${missed ? `+${missed}` : ''}`);
      }
    }
    const rig = await toyContainer({}, { s: { Ticker } });
    return { ...rig, ticks, line: await rig.ring('1') };
  }

  test.each([
    ['once', ['3+2', '4', '5']],
    ['all', ['1', '2', '3', '4', '5']],
    ['skip', ['4+3', '5']],
  ] as const)('missed ticks under %s', async (missed, expected) => {
    const busy = gate();
    const { clock, ticks, left } = await ticking({ every: '1s', count: 5, missed }, busy.passed);
    await clock.advance(3500);
    await busy.open();
    await clock.advance(10_000);
    expect([ticks, left().timers]).toEqual([expected, 1]);
  });

  test('go with their entity, unless they keep it alive; a step of the wall clock moves none', async () => {
    for (const keepAlive of [false, true]) {
      const { clock, ticks, left, line } = await ticking({ after: '5s', keepAlive });
      line.source.end();
      clock.stepWall(-60_000);
      await clock.advance(5000);
      expect([ticks, left()]).toEqual([keepAlive ? ['5'] : [], NOTHING]);
    }
  });

  test('one with no time is an error', async () => {
    expect((await ticking({})).errors()[0].err.message).toMatch('Say when test.Beep is due');
  });
});

describe('a durable SBB', () => {
  const Note = defineAttribute<string>('test.note');
  const created: string[] = [];

  @Sbb('meter')
  class Meter {
    @State() total = 0n;
  }

  @Sbb('call', { durable: true })
  class Durable {
    @State() call: Call | undefined;
    @State() keys = new Map<string, unknown>();
    @State() meter!: Meter;
    constructor(
      @Inject(Timers) private readonly timers: Timers,
      @Inject(SbbEntity) private readonly entity: SbbEntity,
      @Children(Meter) private readonly meters: Children<Meter>,
    ) {}
    @OnCreate()
    onCreate() {
      created.push('created');
    }
    @OnEvent(Rang, { convergence: (number) => number })
    async onRang(_: string, call: Call) {
      if (this.call) return call.say('busy');
      this.call = call;
      this.meter = this.meters.create();
      call.attributes.set(Note, 'noted');
      this.timers.set(Beep, { every: '10s', data: 'beep' });
      await this.entity.checkpoint();
    }
    @OnEvent(Pressed)
    async onPressed(key: string) {
      this.keys.set(key, key === 'function' ? () => 1 : new Date(0));
      this.meter.total++;
      if (key === 'pending') await new Promise(() => undefined);
    }
    @OnEvent(Beep)
    onBeep({ data, missed }: Tick<string>) {
      this.call!.say(`${data}, ${missed} missed`);
    }
    @OnRecover()
    onRecover() {
      const { call, keys, meter } = this;
      call!.say(
        `recovered ${[...keys.keys()]} ${meter.total} ${meter === this.meters.all()[0]} ${call!.attributes.get(Note)}`,
      );
    }
  }

  async function running() {
    const clock = new FakeClock();
    const store = await openMemoryStore({ clock: new FakeClock() });
    const rig = await toyContainer({ clock, store }, { s: { Durable } });
    /** The first container is left as a killed process would be: its clock never moves again. */
    const restart = async (downMs: number, services: any = { s: { Durable } }) => {
      const next = await toyContainer({ clock: new FakeClock(clock.wall() + downMs), store }, services);
      await next.clock.advance(1);
      return next;
    };
    return {
      ...rig,
      store,
      restart,
      rows: () => store.scan('entities', { limit: 10 }),
      line: await rig.ring('1', 'a', 'b'),
    };
  }

  test('comes back with its committed state, children, timers, activity and name, and is erased at its end', async () => {
    created.length = 0;
    const { line, press, restart, rows } = await running();
    await press(line, 'pending');
    const after = await restart(35_000);
    const [restored] = after.toy().lines;
    expect(restored.transcript).toEqual(['recovered a,b 2 true noted', 'beep, 2 missed']);
    expect([restored.source.id, created]).toEqual([line.source.id, ['created']]);
    const second = await after.ring('1');
    expect(second.transcript).toEqual(['busy']);
    for (const { source } of [restored, second]) source.end();
    await settle();
    expect([await rows(), after.left()]).toEqual([[], NOTHING]);
  });

  test('outlives a stop, and its peer is told nothing', async () => {
    const { line, container, restart, left } = await running();
    await container.stop(0);
    expect([line.transcript, left()]).toEqual([[], NOTHING]);
    expect((await restart(0)).toy().lines[0].transcript).toEqual(['recovered a,b 2 true noted']);
  });

  test('whose service is missing stays stored, under an alarm', async () => {
    const { restart, rows } = await running();
    const { container } = await restart(0, {});
    expect(container.part(AlarmBoard).list()).toMatchObject([
      { message: expect.stringContaining("'s' is not deployed") },
    ]);
    expect(await rows()).toHaveLength(1);
  });

  test('stays stored when a start fails half way', async () => {
    const { store, rows } = await running();
    const container = new Container({ clock: new FakeClock(), log: silentLog, store });
    await container.services.deploy({ name: 's', definition: readDefinition('s', { Durable }) });
    await expect(container.start(['missing'])).rejects.toThrow('no adaptor entity');
    await settle();
    expect(await rows()).toHaveLength(1);
  });

  test('with state that is not data fails its handler, naming the field', async () => {
    const { line, press, errors, restart } = await running();
    await press(line, 'function', 'c');
    expect(errors()[0].err.message).toMatch(/^Durable\.keys.*a function cannot be stored/);
    expect((await restart(0)).toy().lines[0].transcript).toEqual(['recovered a,b,c 3 true noted']);
  });

  test('is stored when a store that failed works again', async () => {
    const { line, press, store, clock, container, restart } = await running();
    const { commit } = store;
    store.commit = () => Promise.reject(new Error('disk full'));
    await press(line, 'c');
    await clock.advance(2500);
    expect(container.part(AlarmBoard).list()).toMatchObject([{ level: 'critical' }]);
    store.commit = commit;
    await clock.advance(1000);
    expect(container.part(AlarmBoard).list()).toEqual([]);
    expect((await restart(0)).toy().lines[0].transcript).toEqual(['recovered a,b,c 3 true noted']);
  });
});
