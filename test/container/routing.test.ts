import { describe, expect, test } from '@jest/globals';
import { settle } from '../../base/fake-clock.js';
import { ActivityEnded, OnEvent, Sbb, type EventControl } from '../../container/index.js';
import {
  Flashed,
  gate,
  NOTHING,
  Pressed,
  Rang,
  toyAdaptor,
  toyContainer,
  type Call,
} from '../support/toy-container.js';

function answering(name: string, initial: true | ((number: string) => boolean) = true) {
  @Sbb(name)
  class Answering {
    @OnEvent(Rang, { initial })
    onRang(number: string, call: Call) {
      call.say(`${name} has ${number}`);
    }
    @OnEvent(Pressed)
    onPressed(key: string, call: Call) {
      call.say(`${name} got ${key}`);
    }
  }
  return { Answering };
}

describe('initial events', () => {
  test('go to the service of highest priority whose selector accepts, and to no other', async () => {
    const { deploy, ring } = await toyContainer();
    deploy('rest', answering('rest'), { priority: -1 });
    deploy(
      'ones',
      answering('ones', (number) => number.startsWith('1')),
    );
    deploy(
      'elevens',
      answering('elevens', (number) => number.startsWith('11')),
      { priority: 5 },
    );
    expect((await ring('112', 'a')).transcript).toEqual(['elevens has 112', 'elevens got a']);
    expect((await ring('123')).transcript).toEqual(['ones has 123']);
    expect((await ring('9')).transcript).toEqual(['rest has 9']);
  });

  test('that no one claims are refused, and the activity is ended', async () => {
    const { ring, left } = await toyContainer();
    expect((await ring('1')).transcript).toEqual(['refused toy.Rang: unclaimed', 'abandoned: unclaimed']);
    expect(left()).toEqual(NOTHING);
  });

  test('can be passed after an await, and the events that came meanwhile follow', async () => {
    const { deploy, ring, press, left } = await toyContainer();
    const lookUp = gate();
    @Sbb('screen')
    class Screen {
      @OnEvent(Rang, { initial: true })
      async onRang(_: string, _call: Call, control: EventControl) {
        await lookUp.passed;
        control.pass();
      }
      @OnEvent(Pressed)
      onPressed(key: string, call: Call) {
        call.say(`screen got ${key}`);
      }
    }
    deploy('screen', { Screen }, { priority: 1 });
    deploy(
      'main',
      answering('main', (number) => number === '1'),
    );
    const [wanted, unwanted] = [await ring('1', 'a'), await ring('2')];
    await press(wanted, 'b');
    expect(wanted.transcript).toEqual([]);
    await lookUp.open();
    expect(wanted.transcript).toEqual(['main has 1', 'main got a', 'main got b']);
    expect(unwanted.transcript).toEqual(['refused toy.Rang: unclaimed', 'abandoned: unclaimed']);
    expect(left()).toMatchObject({ activities: 1, entities: 1 });
  });

  test('a selector that throws declines, and is reported', async () => {
    const { deploy, ring, errors } = await toyContainer();
    deploy(
      'bad',
      answering('bad', (number: any) => number.no.such),
      { priority: 1 },
    );
    deploy('good', answering('good'));
    expect((await ring('1')).transcript).toEqual(['good has 1']);
    expect(errors()).toMatchObject([{ service: 'bad' }]);
  });

  test('a handler that names a link hears only the entity bound to it', async () => {
    const { container, deploy, ring, toy } = await toyContainer();
    container.adaptors.create('other', toyAdaptor, {});
    @Sbb('picky')
    class Picky {
      @OnEvent(Rang, { initial: true, link: 'lines' })
      onRang(_: string, call: Call) {
        call.say(`from ${call.adaptor}`);
      }
    }
    deploy('picky', { Picky }, { links: { lines: 'other' } });
    const line = toy('other').open('1');
    line.source.fire(Rang, '1');
    expect((await ring('1')).transcript).toContain('abandoned: unclaimed');
    expect(line.transcript).toEqual(['from other']);
  });
});

describe('observers', () => {
  test('see every event without claiming it or holding it up', async () => {
    const { deploy, ring, left } = await toyContainer();
    const slow = gate();
    const seen: string[] = [];
    @Sbb('cdr', { observer: true })
    class Cdr {
      @OnEvent(Rang, { initial: true })
      async onRang(number: string, _: Call, control: EventControl) {
        control.stop();
        await slow.passed;
        seen.push(number);
      }
      @OnEvent(Pressed)
      onPressed(key: string) {
        seen.push(key);
      }
      @OnEvent(ActivityEnded)
      onEnded({ reason }: ActivityEnded) {
        seen.push(reason);
      }
    }
    deploy('cdr', { Cdr }, { priority: 100 });
    deploy(
      'main',
      answering('main', (number) => number === '1'),
    );
    const line = await ring('1', 'a');
    expect(line.transcript).toEqual(['main has 1', 'main got a']);
    line.source.end();
    await slow.open();
    expect((await ring('2')).transcript).toContain('abandoned: unclaimed');
    expect(seen).toEqual(['1', 'a', 'completed', '2', 'unclaimed']);
    expect(left()).toEqual(NOTHING);
  });
});

describe('the mailbox', () => {
  function straightLine(body: (call: Call) => Promise<unknown>) {
    @Sbb('line')
    class Line {
      @OnEvent(Rang, { initial: true })
      async onRang(_: string, call: Call) {
        await body(call).catch((error) => call.say(error.name));
      }
      @OnEvent(Pressed)
      onPressed(key: string, call: Call) {
        call.say(`handler ${key}`);
      }
    }
    return { Line };
  }

  test('keeps events in order while a handler runs, and other entities go on', async () => {
    const { deploy, ring } = await toyContainer();
    const gates = [gate(), gate()];
    let calls = 0;
    deploy(
      's',
      straightLine(() => gates[calls++].passed),
    );
    const [first, second] = [await ring('1', 'a', 'b'), await ring('2', 'c')];
    await gates[1].open();
    expect([first.transcript, second.transcript]).toEqual([[], ['handler c']]);
    await gates[0].open();
    expect(first.transcript).toEqual(['handler a', 'handler b']);
  });

  test('next looks there first, and what it takes does not reach the handler', async () => {
    const { deploy, ring, press } = await toyContainer();
    deploy(
      's',
      straightLine(async (call) => {
        call.say(`next ${await call.next(Pressed, { where: (key) => key === 'b' })}`);
        call.say(`next ${await call.next(Pressed, { where: (key) => key === 'z' })}`);
      }),
    );
    const line = await ring('1', 'a', 'b', 'c');
    await press(line, 'z');
    expect(line.transcript).toEqual(['next b', 'next z', 'handler a', 'handler c']);
  });

  test('next finds what came before the end, and then rejects', async () => {
    const { deploy, ring, left } = await toyContainer();
    const later = gate();
    deploy(
      's',
      straightLine(async (call) => {
        await later.passed;
        call.say(await call.next(Pressed));
        call.say((await call.next(ActivityEnded)).reason);
        await call.next(Pressed);
      }),
    );
    const line = await ring('1', 'a');
    line.source.end('released');
    await later.open();
    expect(line.transcript).toEqual(['a', 'released', 'ActivityEndedError']);
    expect(left()).toEqual(NOTHING);
  });

  test('next gives up at its timeout, at an `until` event, and at the end', async () => {
    const { deploy, ring, clock, left } = await toyContainer();
    deploy(
      's',
      straightLine(async (call) => {
        call.say(`until: ${await call.next(Flashed, { until: Pressed, timeout: '10s' })}`);
        await call.next(Flashed);
      }),
    );
    const [silent, pressing] = [await ring('1'), await ring('2', 'a')];
    await clock.advance(10_000);
    expect(silent.transcript).toEqual(['TimeoutError']);
    for (const line of [silent, pressing]) line.source.end();
    await settle();
    expect(pressing.transcript).toEqual(['until: undefined', 'ActivityEndedError', 'handler a']);
    expect(left()).toEqual(NOTHING);
  });

  test('events and signal bypass it', async () => {
    const { deploy, ring, press } = await toyContainer();
    deploy(
      's',
      straightLine((call) => {
        call.events.subscribe({ next: ({ type }) => call.say(type.name), complete: () => call.say('complete') });
        return new Promise((_, reject) => call.signal.addEventListener('abort', () => reject(call.signal.reason)));
      }),
    );
    const line = await ring('1');
    await press(line, 'a');
    line.source.end();
    await settle();
    expect(line.transcript).toEqual([
      'toy.Pressed',
      'tslee.ActivityEnded',
      'complete',
      'ActivityEndedError',
      'handler a',
    ]);
  });

  test('an event with no handler is refused once no next can take it', async () => {
    const { deploy, ring } = await toyContainer();
    const busy = gate();
    deploy(
      's',
      straightLine(() => busy.passed),
    );
    const line = await ring('1');
    line.source.fire(Flashed, undefined);
    await settle();
    expect(line.transcript).toEqual([]);
    await busy.open();
    expect([line.transcript, line.source.ended]).toEqual([['refused toy.Flashed: unclaimed'], false]);
  });

  test('past its limit it drops events with no handler first, and then refuses', async () => {
    const { deploy, ring, press } = await toyContainer({ limits: { mailbox: 2 } });
    const busy = gate();
    deploy(
      's',
      straightLine(() => busy.passed),
    );
    const line = await ring('1');
    line.source.fire(Flashed, undefined);
    await press(line, 'a', 'b', 'c');
    await busy.open();
    expect(line.transcript).toEqual([
      'refused toy.Flashed: unclaimed',
      'refused toy.Pressed: overload',
      'handler a',
      'handler b',
    ]);
  });
});
