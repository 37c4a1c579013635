import { expect, test } from '@jest/globals';
import { OnEvent, Sbb, type EventControl } from 'tslee';
import { dialogWithLadder, traceWithDialogs } from '../../../admin/tracing/views.js';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import type { WireMessage } from '../../../base/tap.js';
import { TRACE_LIMITS } from '../../../container/tracing/limits.js';
import type { Trace } from '../../../container/tracing/trace.js';
import { docPage } from '../../support/docs.js';
import { Pressed, Rang, toyAdaptor, toyContainer, type Call } from '../../support/toy-container.js';

@Sbb('picky')
class Picky {
  @OnEvent(Rang, { initial: true })
  onRang(_number: string, _call: Call, control: EventControl) {
    control.pass();
  }
}

@Sbb('taker')
class Taker {
  @OnEvent(Rang, { initial: (number) => number !== 'other' })
  async onRang(_number: string, call: Call) {
    if ((await call.next(Pressed)) === 'x') throw new Error('no such key');
    call.hangUp();
  }
}

@Sbb('late')
class Late {
  @OnEvent(Pressed, { initial: true })
  onPressed() {}
}

@Sbb('holder')
class Holder {
  @OnEvent(Rang, { initial: true })
  onRang(_number: string, _call: Call, _control: EventControl) {}
}

const wire = (length: number, layer = 'toy'): WireMessage => ({
  direction: 'in',
  layer,
  peer: 'p',
  bytes: Buffer.alloc(length, 'a'),
});
const story = ({ dialogs }: Trace, index = 0) =>
  dialogs[index]!.steps.map((step) => (step.kind === 'sbb' ? `${step.service} ${step.outcome}` : step.kind));

async function rig(services = {}) {
  const toy = await toyContainer({}, services);
  const { tracing } = toy.container;
  return { ...toy, tracing, ofToy: (more = {}) => tracing.start({ kind: 'adaptor', value: 'toy', ...more }) };
}

test("a service's trace shows who passed the event before it, and leaves other dialogs out", async () => {
  const { tracing, deploy, ring, press } = await rig({ taker: { Taker } });
  deploy('picky', { Picky }, { priority: 10 });
  const trace = tracing.start({ kind: 'service', value: 'taker' });
  await ring('other');
  await press(await ring('1'), '1');
  expect(trace.dialogs).toHaveLength(1);
  expect(story(trace).filter((step) => step !== 'picky finished')).toEqual([
    'picky started',
    'picky passed',
    'taker started',
    'taker awaited',
    'end',
    'taker finished',
  ]);
});

test('a failed handler shows, with its error', async () => {
  const { container, ofToy, ring, press } = await rig({ taker: { Taker } });
  const trace = ofToy();
  await press(await ring('1'), 'x');
  const dialog = await dialogWithLadder({ container, secrets: new Secrets() }, trace, trace.dialogs[0]!);
  expect(dialog).toMatchObject({ title: 'toy.Rang', failed: true, ended: 'failed', services: ['taker'] });
  expect(dialog.ladder).toContainEqual(expect.objectContaining({ outcome: 'failed', error: 'no such key' }));
});

test('a trace that is stopped, full or expired takes no new dialog, and finishes those it has', async () => {
  const { tracing, clock, ofToy, ring, press } = await rig({ taker: { Taker } });
  const traces = [ofToy(), ofToy({ maxDialogs: 1 }), ofToy({ durationMs: 1000 })];
  const line = await ring('1');
  tracing.stop(traces[0]!.id);
  await clock.advance(1100);
  await ring('2');
  await press(line, '1');
  expect(traces.map(({ state, dialogs }) => [state, dialogs.length, dialogs[0]!.ending])).toEqual(
    ['stopped', 'full', 'expired'].map((state) => [state, 1, 'completed']),
  );
  expect(tracing.tap('toy')).toBeUndefined();
});

test('a tap for messages of no activity is given up when a second trace starts', async () => {
  const { tracing, ofToy } = await rig();
  ofToy();
  const tap = tracing.tap('toy', 'adaptor')!;
  expect(tap.live).toBe(true);
  const second = ofToy();
  expect(tap.live).toBe(false);
  tracing.tap('toy', 'adaptor')!.message(wire(1));
  expect(story(second)).toEqual(['message']);
});

test('limits: traces and dialogs', async () => {
  const { tracing, ofToy } = await rig();
  const trace = ofToy({ maxDialogs: 1e9 });
  for (let n = 0; n <= TRACE_LIMITS.dialogs; n++) tracing.tap('toy');
  expect([trace.state, trace.dialogs.length]).toEqual(['full', TRACE_LIMITS.dialogs]);
  for (let n = 1; n < TRACE_LIMITS.traces; n++) ofToy();
  expect(ofToy).toThrow(/Delete one first/);
  tracing.delete(trace.id);
  expect(ofToy().state).toBe('running');
});

test('limits: bytesPerMessage and bytesPerTrace', async () => {
  const { tracing, ofToy } = await rig();
  const trace = ofToy();
  const tap = tracing.tap('toy')!;
  for (let n = 0; n < 200; n++) tap.message(wire(100_000));
  const { steps, incomplete } = trace.dialogs[0]!;
  const first = steps[0] as any;
  expect([first.length, first.message.bytes.buffer.byteLength]).toEqual([100_000, TRACE_LIMITS.bytesPerMessage]);
  expect([trace.state, incomplete, steps.length]).toEqual(['full', true, 127]);
  expect(trace.bytes).toBeLessThanOrEqual(TRACE_LIMITS.bytesPerTrace);
});

test('limits: stepsPerDialog, past which the ending is still known', async () => {
  const { ofToy, ring, press } = await rig({ holder: { Holder }, late: { Late } });
  const trace = ofToy();
  const line = await ring('1');
  for (let n = 0; n < TRACE_LIMITS.stepsPerDialog; n++) await press(line, '1');
  line.source.end();
  const { steps, incomplete, ending } = trace.dialogs[0]!;
  expect([steps.length, incomplete, ending]).toEqual([TRACE_LIMITS.stepsPerDialog, true, 'completed']);
});

test('limits: undecided and bytesPerUndecided', async () => {
  const { tracing, ring, press, toy } = await rig({ holder: { Holder }, late: { Late } });
  const trace = tracing.start({ kind: 'service', value: 'late' });
  const lines = [];
  for (let n = 0; n <= TRACE_LIMITS.undecided; n++) lines.push(await ring(String(n)));
  await press(lines[0]!, '1');
  expect(story(trace)).toEqual(['holder started', 'late started', 'late finished']);
  expect(trace.dialogs[0]!.incomplete).toBe(true);
  lines[1]!.source.end();
  lines[2]!.source.end();

  const sizes = [1, TRACE_LIMITS.bytesPerUndecided].map((size) => {
    const line = toy().open('');
    line.source.fire(Rang, '');
    const { recording } = (line.source as any).extras;
    for (let n = 0; n < 2; n++) recording.message('toy', wire(size));
    return [recording.steps.length, recording.incomplete];
  });
  expect(sizes).toEqual([
    [2, false],
    [1, true],
  ]);
  expect((lines.at(-1)!.source as any).extras.recording.incomplete).toBe(true);
});

test('the manual has each limit', () => {
  for (const [name, value] of Object.entries(TRACE_LIMITS)) {
    expect(docPage('traces.md')).toMatch(new RegExp(`\\| \`${name}\` +\\| ${value} `));
  }
});

test('a faulty layer leaves the bytes, unless it could not mask them; a title is decoded once', async () => {
  const { container, tracing, ofToy } = await rig();
  const fail = () => {
    throw new Error('broken');
  };
  let shown = 0;
  const carrier = { transport: 'udp', port: 9 } as const;
  const layers = {
    sound: () => ({ carrier, show: () => (shown++, [{ summary: 'fine', tree: {} }]) }),
    noShow: () => ({ carrier, show: fail }),
    noMask: () => ({ carrier, show: () => [], mask: fail }),
    noLoad: fail,
  };
  container.adaptors.create('gone', { ...toyAdaptor, layers }, {});
  await container.adaptors.remove('gone', 0);
  const trace = ofToy();
  const tap = tracing.tap('toy')!;
  for (const layer of [...Object.keys(layers), 'unknown']) tap.message(wire(2, layer));
  const source = { container, secrets: new Secrets() };
  for (let n = 0; n < 3; n++) expect((await traceWithDialogs(source, trace, 1)).dialogs[0]!.title).toBe('fine');
  expect(shown).toBe(1);
  const { ladder } = await dialogWithLadder(source, trace, trace.dialogs[0]!);
  expect(ladder.map((step: any) => [step.summary, step.hex])).toEqual([
    ['fine', '6161'],
    ['noShow, 2 octets', '6161'],
    ['noMask, withheld', ''],
    ['noLoad, withheld', ''],
    ['unknown, 2 octets', '6161'],
  ]);
});
