import { expect, test } from '@jest/globals';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import { createNodeLog } from '../../../admin/node/node-log.js';
import { FakeClock } from '../../../base/fake-clock.js';

function setUp(isTTY = false) {
  const lines: string[] = [];
  const clock = new FakeClock();
  const stream = { write: (line: string) => lines.push(line), isTTY };
  const log = createNodeLog({ node: 'n', level: 'info', format: 'auto', secrets: new Secrets(), clock, stream });
  return { log, clock, lines, parsed: () => lines.map((line) => JSON.parse(line)) };
}

test('lines are JSON, from the level up, and fields cannot forge the level', () => {
  const { log, parsed } = setUp();
  log.debug({}, 'hidden');
  log.child({ service: 's' }).info({ level: 'x' }, '100%s');
  const time = '2030-01-01T00:00:00.000Z';
  expect(parsed()).toEqual([{ level: 'info', time, node: 'n', service: 's', level_: 'x', msg: '100%s' }]);
});

test("on a terminal they are readable, and a peer's text stays text", () => {
  const { log, lines } = setUp(true);
  log.warn({ code: '*1#', text: 'a\nb\x1b[2J', raw: '\x9b' }, 'odd');
  expect(lines).toEqual(['00:00:00.000 WARN  odd code=*1# text="a\\nb\\u001b[2J" raw=\\u009b\n']);
});

test('a flood of one warning is cut short and counted, and hides no other', () => {
  const { log, clock, parsed } = setUp();
  for (let n = 0; n < 5000; n++) log.child({ service: 'a' }).warn({ n }, 'flood');
  log.child({ service: 'b' }).warn({}, 'flood');
  log.warn({}, 'other');
  expect(parsed()).toHaveLength(22);
  clock.advanceSync(10_000);
  expect(parsed()[22]).toMatchObject({ level: 'warn', service: 'a', like: 'flood', suppressed: 4980 });
  log.child({ service: 'a' }).warn({}, 'flood');
  expect(parsed()).toHaveLength(24);
});

test('whatever a service throws can be logged', () => {
  const { log, parsed } = setUp();
  const circular: Record<string, unknown> = { big: 1n };
  circular['self'] = circular;
  const hostile = Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('') });
  for (const err of [circular, hostile, undefined, new Error('outer', { cause: new Error('inner') })]) {
    log.error({ err }, 'failed');
  }
  expect(parsed()).toHaveLength(4);
  expect(parsed()[3].err).toMatchObject({ message: 'outer', cause: { message: 'inner' } });
});
