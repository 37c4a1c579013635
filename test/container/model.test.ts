import { describe, expect, test } from '@jest/globals';
import { settle } from '../../base/fake-clock.js';
import {
  Activities,
  Children,
  defineAttribute,
  defineEvent,
  Events,
  Inject,
  Link,
  OnCreate,
  OnEvent,
  OnRemove,
  Sbb,
  SbbEntity,
  type Activity,
  type EventControl,
  type NullActivity,
} from '../../container/index.js';
import {
  Flashed,
  gate,
  NOTHING,
  Pressed,
  Rang,
  toyAdaptor,
  toyContainer,
  type Call,
  type ToyLink,
} from '../support/toy-container.js';

test('initial events with one convergence name reach one entity, which lives while any of its activities does', async () => {
  const { deploy, ring, left } = await toyContainer();
  @Sbb('per-number')
  class PerNumber {
    calls = 0;
    @OnEvent(Rang, { convergence: (number) => number })
    onRang(_: string, call: Call) {
      call.say(`call ${++this.calls}`);
    }
  }
  deploy('s', { PerNumber });
  const lines = [await ring('1'), await ring('2'), await ring('1')];
  lines[0].source.end();
  lines.push(await ring('1'));
  for (const { source } of lines) source.end();
  await settle();
  expect(left()).toEqual(NOTHING);
  lines.push(await ring('1'));
  expect(lines.flatMap(({ transcript }) => transcript)).toEqual(['call 1', 'call 1', 'call 2', 'call 3', 'call 1']);
});

test('an entity takes events of several activities in the order fired; one that it leaves is ended', async () => {
  const { deploy, ring, toy, left } = await toyContainer();
  const seen: string[] = [];
  const busy = gate();
  @Sbb('bridge')
  class Bridge {
    constructor(
      @Link(toyAdaptor) private readonly lines: ToyLink,
      @Inject(SbbEntity) private readonly entity: SbbEntity,
    ) {}
    @OnEvent(Rang, { initial: true })
    async onRang() {
      this.lines.dial('out');
      await busy.passed;
    }
    @OnEvent(Pressed)
    onPressed(key: string, call: Call) {
      seen.push(`${key} of ${this.entity.activities.length}`);
      if (key === 'bye') this.entity.detach(call);
    }
  }
  deploy('s', { Bridge });
  await ring('in');
  const [a, b] = toy().lines;
  for (const [line, key] of [
    [a, '1'],
    [a, '2'],
    [b, 'bye'],
    [b, 'unheard'],
    [a, '3'],
  ] as const)
    line.source.fire(Pressed, key);
  await busy.open();
  expect(seen).toEqual(['1 of 2', '2 of 2', 'bye of 2', '3 of 1']);
  expect(b.transcript.at(-1)).toMatch(/^abandoned/);
  expect(left()).toMatchObject({ activities: 1, entities: 1 });
});

describe('children', () => {
  async function family() {
    const rig = await toyContainer();
    const life: string[] = [];
    const held: EventControl[] = [];
    @Sbb('child')
    class Child {
      name = '';
      @OnEvent(Pressed)
      onPressed(key: string, call: Call, control: EventControl) {
        call.say(`${this.name} ${key}`);
        if (this.name !== 'high') return;
        if (key === 'stop') control.stop();
        if (key === 'hold') held.push((control.hold(), control));
      }
      @OnRemove()
      onRemove() {
        life.push(`${this.name} removed`);
      }
    }
    @Sbb('parent')
    class Parent {
      constructor(@Children(Child) private readonly children: Children<Child>) {}
      @OnCreate()
      onCreate() {
        life.push('parent created');
      }
      @OnEvent(Rang, { initial: true })
      onRang(_: string, call: Call) {
        this.children.create({ attach: call }).name = 'low';
        this.children.create({ attach: call, priority: 1 }).name = 'high';
      }
      @OnEvent(Pressed)
      onPressed(key: string, call: Call) {
        call.say(`parent ${key}`);
        if (key === 'drop') this.children.remove(this.children.all()[1]);
        if (key === 'oops') throw new Error((this.children.create({ attach: call }).name = 'undone'));
      }
      @OnRemove()
      onRemove() {
        life.push('parent removed');
      }
    }
    rig.deploy('s', { Parent });
    return { ...rig, life, held, line: await rig.ring('1') };
  }

  test('get events after their parent, by priority, unless stopped; and go with it', async () => {
    const { line, press, life, left } = await family();
    await press(line, 'a', 'stop');
    expect(line.transcript).toEqual(['parent a', 'high a', 'low a', 'parent stop', 'high stop']);
    line.source.end();
    await settle();
    expect([life, left()]).toEqual([['parent created', 'low removed', 'high removed', 'parent removed'], NOTHING]);
  });

  test('a held event, and those behind it, wait for its release or for the limit', async () => {
    const { line, press, held, clock } = await family();
    await press(line, 'hold', 'b');
    expect(line.transcript.splice(0)).toEqual(['parent hold', 'high hold', 'parent b', 'high b']);
    held[0].release();
    await press(line, 'hold');
    expect(line.transcript.splice(0)).toEqual(['low hold', 'low b', 'parent hold', 'high hold']);
    await clock.advance(60_000);
    expect(line.transcript).toEqual(['low hold']);
    expect(() => held[0].stop()).toThrow('too late');
  });

  test('one that is removed gets nothing more, and one made by a failed handler is undone', async () => {
    const { line, press, life } = await family();
    await press(line, 'drop', 'oops');
    await press(line, 'c');
    expect(line.transcript).toEqual(['parent drop', 'low drop', 'parent oops', 'low oops', 'parent c', 'low c']);
    expect(life).toEqual(['parent created', 'high removed', 'undone removed']);
  });

  test('a parent that awaits an event is not kept from it by its own busy tree', async () => {
    const { deploy, ring, press } = await toyContainer();
    @Sbb('waiter')
    class Waiter {
      @OnEvent(Flashed)
      async onFlashed(_: void, call: Call) {
        call.say(`child took ${await call.next(Pressed)}`);
      }
    }
    @Sbb('parent')
    class Parent {
      constructor(@Children(Waiter) private readonly waiters: Children<Waiter>) {}
      @OnEvent(Rang, { initial: true })
      onRang(_: string, call: Call) {
        this.waiters.create({ attach: call });
      }
      @OnEvent(Pressed)
      onPressed(key: string, call: Call) {
        call.say(`parent ${key}`);
      }
    }
    deploy('s', { Parent });
    const line = await ring('1');
    line.source.fire(Flashed, undefined);
    await settle();
    await press(line, 'a');
    expect(line.transcript).toEqual(['child took a', 'parent a']);
  });
});

describe('events between services', () => {
  const Asked = defineEvent<number>('test.Asked');
  const Answered = defineEvent<number>('test.Answered');

  test('a request and its reply meet on a null activity, which ends with its last entity', async () => {
    const { deploy, ring, left } = await toyContainer();
    @Sbb('asker')
    class Asker {
      constructor(
        @Inject(Activities) private readonly activities: Activities,
        @Inject(Events) private readonly events: Events,
      ) {}
      @OnEvent(Rang, { initial: true })
      async onRang(number: string, call: Call) {
        const exchange: NullActivity = this.activities.create();
        this.events.fire(Asked, Number(number), exchange);
        call.say(`${await exchange.next(Answered)}`);
        exchange.end();
        call.hangUp();
      }
    }
    @Sbb('doubler')
    class Doubler {
      constructor(@Inject(Events) private readonly events: Events) {}
      @OnEvent(defineEvent<number>('test.Asked'), { initial: true })
      onAsked(number: number, exchange: Activity) {
        this.events.fire(Answered, number * 2, exchange);
      }
    }
    deploy('asker', { Asker });
    deploy('doubler', { Doubler });
    expect([(await ring('21')).transcript, left()]).toEqual([['42'], NOTHING]);
  });

  test('with no activity, fire reaches one service and broadcast all', async () => {
    const { deploy, ring } = await toyContainer();
    const seen: string[] = [];
    for (const name of ['a', 'b']) {
      @Sbb('s')
      class Listener {
        constructor(@Inject(Events) private readonly events: Events) {}
        @OnEvent(Rang, { initial: true })
        onRang() {
          this.events.fire(Asked, 1);
          this.events.broadcast(Asked, 2);
        }
        @OnEvent(Asked, { initial: true })
        onAsked(number: number) {
          seen.push(name + number);
        }
      }
      deploy(name, { Listener });
    }
    await ring('1');
    expect(seen).toEqual(['a1', 'a2', 'b2']);
  });

  test('a named activity keeps its attributes with no one attached, until its idle limit', async () => {
    const { deploy, ring, clock, left } = await toyContainer();
    const Visits = defineAttribute<number>('test.visits');
    @Sbb('visitor')
    class Visitor {
      constructor(@Inject(Activities) private readonly activities: Activities) {}
      @OnEvent(Rang, { initial: true })
      onRang(_: string, call: Call) {
        const room = this.activities.find('room') ?? this.activities.create({ name: 'room', idleLimit: '10m' });
        room.attributes.set(Visits, (room.attributes.get(Visits) ?? 0) + 1);
        call.say(`visit ${room.attributes.get(Visits)}`);
        call.hangUp();
      }
    }
    deploy('s', { Visitor });
    expect([(await ring('1')).transcript, (await ring('2')).transcript]).toEqual([['visit 1'], ['visit 2']]);
    await clock.advance(600_000);
    expect(left()).toEqual(NOTHING);
    expect((await ring('3')).transcript).toEqual(['visit 1']);
  });

  test('two services that fire at each other for ever leave the event loop running', async () => {
    const { deploy, container } = await toyContainer();
    let count = 0;
    @Sbb('echo')
    class Echo {
      constructor(@Inject(Events) private readonly events: Events) {}
      @OnEvent(Asked, { initial: true })
      onAsked() {
        this.events.fire(Asked, ++count);
      }
    }
    deploy('echo', { Echo });
    container.nullActivities.fire(Asked, 0);
    await settle();
    container.services.deactivate('echo');
    expect(count).toBeGreaterThan(1000);
  });
});
