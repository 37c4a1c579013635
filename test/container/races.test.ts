import { describe, expect, test } from '@jest/globals';
import { FakeClock, settle } from '../../base/fake-clock.js';
import {
  ActivityEnded,
  defineEvent,
  defineTimer,
  Events,
  Inject,
  OnEvent,
  OnRecover,
  Sbb,
  SbbEntity,
  State,
  Timers,
  type EventControl,
} from '../../container/index.js';
import { openMemoryStore } from '../../container/store/memory-store.js';
import { Flashed, gate, Pressed, Rang, toyContainer, type Call } from '../support/toy-container.js';

const Beep = defineTimer('test.Beep');

describe('a commit point that is on its way to the disk', () => {
  @Sbb('till', { durable: true })
  class Till {
    @State() call!: Call;
    @State() total = 0;
    @State() timer: string | undefined;
    constructor(
      @Inject(SbbEntity) private readonly entity: SbbEntity,
      @Inject(Timers) private readonly timers: Timers,
    ) {}
    @OnEvent(Rang, { initial: true })
    onRang(_: string, call: Call) {
      this.call = call;
      this.timer = this.timers.set(Beep, { after: '5s' });
    }
    @OnEvent(Pressed)
    async onPressed(key: string) {
      if (key === 'show') return this.call.say(`total ${this.total}`);
      if (key === 'throw') throw new Error(key);
      this.total++;
      if (key === 'add') return;
      this.timers.cancel(this.timer);
      const first = this.entity.checkpoint();
      this.total += 10;
      if (key === 'checkpoint and throw') throw new Error(key);
      if (key === 'checkpoint') return;
      await Promise.all([first, this.entity.checkpoint()]);
      await new Promise(() => undefined);
    }
    @OnEvent(Beep)
    onBeep() {
      this.call.say('beep');
    }
    @OnRecover()
    onRecover() {
      this.call.say(`recovered ${this.total}`);
    }
  }

  async function slowDisk() {
    const store = openMemoryStore({ clock: new FakeClock() });
    const rig = await toyContainer({ store }, { s: { Till } });
    const line = await rig.ring('1');
    const disk = gate();
    const commit = store.commit.bind(store);
    store.commit = (batch) => disk.passed.then(() => commit(batch));
    const recovered = async () => {
      const next = await toyContainer({ store }, { s: { Till } });
      await settle();
      return next.toy().lines[0].transcript;
    };
    return { ...rig, store, line, disk, recovered };
  }

  test('is not overwritten by the checkpoint before it', async () => {
    const { line, press, disk, recovered } = await slowDisk();
    await press(line, 'two checkpoints');
    await disk.open();
    expect(await recovered()).toEqual(['recovered 11']);
  });

  test('does not become the point to roll back to once its handler has ended', async () => {
    const { line, press, disk } = await slowDisk();
    await press(line, 'checkpoint');
    await disk.open();
    await press(line, 'throw', 'show');
    expect(line.transcript).toContain('total 11');
  });

  test('is what a handler that fails meanwhile goes back to', async () => {
    const { line, press, disk, recovered } = await slowDisk();
    await press(line, 'checkpoint and throw', 'show');
    await disk.open();
    expect(line.transcript).toContain('total 1');
    expect(await recovered()).toEqual(['recovered 1']);
  });

  test('lets no cancelled timer tick', async () => {
    const { line, press, disk, clock } = await slowDisk();
    await press(line, 'checkpoint');
    await clock.advance(6000);
    await disk.open();
    expect(line.transcript).toEqual([]);
  });

  test('does not hide that the store refused a later one', async () => {
    const { line, press, disk, store, clock, recovered } = await slowDisk();
    await press(line, 'add');
    const { commit } = store;
    store.commit = () => Promise.reject(new Error('too many calls wait for the disk'));
    await press(line, 'add');
    store.commit = commit;
    await disk.open();
    await clock.advance(1000);
    expect((await recovered())[0]).toBe('recovered 2');
  });
});

test('a durable entity gets the events that a stop causes, and has no twin afterwards', async () => {
  const Charged = defineEvent<number>('test.Charged');
  const recovered: number[] = [];
  @Sbb('account', { durable: true })
  class Account {
    @State() total = 0;
    constructor(@Inject(Timers) private readonly timers: Timers) {}
    @OnEvent(Charged, { convergence: () => 'one' })
    onCharged(amount: number) {
      if (this.total === 0) this.timers.set(Beep, { after: '1d', keepAlive: true });
      this.total += amount;
    }
    @OnEvent(Beep)
    onBeep() {}
    @OnRecover()
    onRecover() {
      recovered.push(this.total);
    }
  }
  @Sbb('call')
  class Caller {
    constructor(@Inject(Events) private readonly events: Events) {}
    @OnEvent(Rang, { initial: true })
    onRang() {
      this.events.fire(Charged, 1);
    }
    @OnEvent(ActivityEnded)
    onEnded() {
      this.events.fire(Charged, 10);
    }
  }
  const store = openMemoryStore({ clock: new FakeClock() });
  const { ring, container, clock } = await toyContainer({ store }, { s: { Account, Caller } });
  await ring('1');
  const stopped = container.stop(1000);
  await settle();
  for (let i = 0; i < 5; i++) await clock.advance(1000);
  await stopped;
  await toyContainer({ store }, { s: { Account, Caller } });
  await settle();
  expect(recovered).toEqual([11]);
});

describe('two services on one activity', () => {
  async function pair(onPressed: (key: string, control: EventControl, entity: SbbEntity) => void, Low: any) {
    let shared!: Call;
    @Sbb('high')
    class High {
      constructor(@Inject(SbbEntity) private readonly entity: SbbEntity) {}
      @OnEvent(Rang, { initial: (number) => number === 'high' })
      onRang(_: string, call: Call) {
        shared = call;
      }
      @OnEvent(Pressed)
      onPressed(key: string, _: Call, control: EventControl) {
        onPressed(key, control, this.entity);
      }
    }
    const rig = await toyContainer();
    rig.deploy('high', { High }, { priority: 1 });
    rig.deploy('low', { Low: Low(() => shared) });
    const line = await rig.ring('high');
    await rig.ring('low');
    return { ...rig, line };
  }

  const reader = (shared: () => Call) => {
    @Sbb('low')
    class Low {
      constructor(@Inject(SbbEntity) private readonly entity: SbbEntity) {}
      @OnEvent(Rang, { initial: true })
      async onRang() {
        const call = this.entity.attach(shared());
        for (;;) call.say((await call.next(Pressed, { until: Flashed })) ?? 'flash');
      }
    }
    return Low;
  };

  test('a handler that removes its entity and then throws holds no one up', async () => {
    const { line, press } = await pair((_key, _control, entity) => {
      entity.remove();
      throw new Error('gone');
    }, reader);
    await press(line, '1');
    expect(line.transcript).toEqual(['1']);
  });

  test.each([
    ['release', ['1', '2', '3']],
    ['stop', ['2', '3']],
  ] as const)('a call of next gets nothing ahead of a held event, and all after %s()', async (verb, expected) => {
    let held!: EventControl;
    const { line, press } = await pair((key, control) => key === '1' && (held = control).hold(), reader);
    await press(line, '1', '2', '3');
    expect(line.transcript).toEqual([]);
    held[verb]();
    await settle();
    expect(line.transcript).toEqual(expected);
  });
});

test('taking a full mailbox with next looks at each event once, not at all that wait', async () => {
  const started = gate();
  let looks = 0;
  @Sbb('reader')
  class Reader {
    @OnEvent(Rang, { initial: true })
    async onRang(_: string, call: Call) {
      await started.passed;
      for (;;) call.say(await call.next(Pressed));
    }
  }
  const { ring, container } = await toyContainer({}, { s: { Reader } });
  const keys = Array.from({ length: 1000 }, (_, index) => String(index));
  const line = await ring('1', ...keys);
  for (const delivery of container.services.get('s').trees.all()[0].mailbox.all()) {
    const { attachment } = delivery;
    Object.defineProperty(delivery, 'attachment', { get: () => (looks++, attachment) });
  }
  await started.open();
  expect(line.transcript).toEqual(keys);
  expect(looks).toBeLessThan(20 * keys.length);
});
