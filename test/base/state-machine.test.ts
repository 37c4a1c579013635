import { expect, test } from '@jest/globals';
import { FakeClock } from '../../base/fake-clock.js';
import { StateMachine } from '../../base/state-machine.js';
import { timerValues } from '../../base/timer-table.js';
import { recordingLog } from '../support/recording-log.js';

const timers = { ack: { about: 'T(ack)', default: 2000, min: 100, max: 10_000 } };

const machine = new StateMachine<any, 'down' | 'asking' | 'up', any>({
  name: 'link',
  states: {
    down: { on: { open: { to: 'asking' } } },
    asking: {
      timer: 'ack',
      timeout: { to: 'asking' },
      enter: (link) => link.sent.push(link.environment.clock.now()),
      on: { noise: {}, answer: { to: { oneOf: ['up', 'down'], choose: (_, state) => state } } },
    },
    up: {},
  },
  always: { close: { to: 'down', run: (link) => link.sent.push(link.state) } },
});

function setUp() {
  const clock = new FakeClock();
  const log = recordingLog();
  const link = {
    state: 'down',
    stateTimer: undefined,
    sent: [],
    environment: { clock, log, timers: timerValues(timers) },
  };
  return { clock, log, link };
}

test('a state owns its timer: entering again restarts it, staying does not, leaving stops it', () => {
  const { clock, link } = setUp();
  machine.dispatch(link, 'open', undefined);
  clock.advanceSync(1500);
  machine.dispatch(link, 'noise', undefined);
  clock.advanceSync(3000);
  machine.dispatch(link, 'answer', 'up');
  expect([link.sent, link.state, clock.timerCount]).toEqual([[0, 2000, 4000], 'up', 0]);
});

test('an event that the state does not allow is refused and logged', () => {
  const { log, link } = setUp();
  expect(machine.dispatch(link, 'answer', 'up')).toBe(false);
  expect(log.lines).toMatchObject([{ machine: 'link', state: 'down', event: 'answer' }]);
});

test('an action sees the new state, and a choice outside the table is an error', () => {
  const { link } = setUp();
  machine.dispatch(link, 'open', undefined);
  expect(() => machine.dispatch(link, 'answer', 'asking')).toThrow("does not lead from 'asking' to 'asking'");
  machine.dispatch(link, 'close', undefined);
  expect(link.sent).toEqual([0, 'down']);
});

test('a timer outside its bounds is refused', () => {
  expect(() => timerValues(timers, { ack: 0 })).toThrow('between 100 and 10000 ms');
});
