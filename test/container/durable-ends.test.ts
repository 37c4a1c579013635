import { expect, test } from '@jest/globals';
import { FakeClock, settle } from '../../base/fake-clock.js';
import { Batches, defineTimer, Inject, Link, OnCreate, OnEvent, Sbb, State, Timers } from '../../container/index.js';
import { openMemoryStore } from '../../container/store/memory-store.js';
import { Flashed, Pressed, Rang, toyAdaptor, toyContainer, type Call, type ToyLink } from '../support/toy-container.js';

const Beep = defineTimer('test.Beep');

@Sbb('meter', { durable: true })
class Meter {
  constructor(
    @Inject(Timers) private readonly timers: Timers,
    @Inject(Batches) private readonly batches: Batches,
    @Link(toyAdaptor) private readonly toy: ToyLink,
  ) {}
  @OnEvent(Rang, { initial: true })
  async onRang(number: string, call: Call) {
    this.timers.set(Beep, { after: '1h', keepAlive: true });
    if (number !== 'twin') return;
    await this.batches.run((batch) => batch.checkpoint(), { idempotencyKey: 'once' });
    await call.next(Flashed);
  }
  @OnEvent(Pressed)
  async onPressed(key: string, call: Call) {
    if (key === 'dial') this.toy.dial('out');
    if (key === 'fail') {
      call.hangUp();
      await settle();
      throw new Error(key);
    }
    await call.next(Flashed);
  }
  @OnEvent(Beep)
  onBeep() {}
}

async function running() {
  const store = openMemoryStore({ clock: new FakeClock() });
  const start = () => toyContainer({ store }, { s: { Meter } });
  const restored = async () => (await start()).toy().lines.map(({ name }) => name);
  return { ...(await start()), restored };
}

test('a call that ended during a handler that then failed is not restored', async () => {
  const { ring, restored } = await running();
  await ring('1', 'fail');
  for (let i = 0; i < 3; i++) await settle();
  expect(await restored()).toEqual([]);
});

test('a stop ends the activities that no commit point stored', async () => {
  const { ring, toy, container, restored } = await running();
  await ring('1', 'dial');
  await container.stop(0);
  expect(toy().lines.map(({ transcript }) => transcript)).toEqual([[], ['abandoned: stopped']]);
  expect(await restored()).toEqual(['1']);
});

test('a stop ends the call of an entity whose only checkpoint was in a repeated batch', async () => {
  const { ring, toy, container, restored } = await running();
  await Promise.all([ring('twin'), ring('twin')]);
  await container.stop(0);
  expect(toy().lines.map(({ transcript }) => transcript)).toEqual([[], ['abandoned: stopped']]);
  expect(await restored()).toEqual(['twin']);
});

test('an entity that outlives its failed first handler keeps what @OnCreate did', async () => {
  @Sbb('account')
  class Account {
    @State() credit = 0;
    @OnCreate()
    onCreate() {
      this.credit = 100;
    }
    @OnEvent(Rang, { convergence: () => 'one' })
    onRang(number: string, call: Call) {
      if (number === 'bad') throw new Error(number);
      call.say(`credit ${this.credit}`);
    }
  }
  const { ring } = await toyContainer({}, { s: { Account } });
  const [, good] = await Promise.all([ring('bad'), ring('good')]);
  expect(good.transcript).toEqual(['credit 100']);
});
