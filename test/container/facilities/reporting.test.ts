import { describe, expect, test } from '@jest/globals';
import { Alarms, Inject, OnEvent, Sbb, ServiceStarted, Tracer, Usage } from 'tslee';
import { FakeClock, settle } from '../../../base/fake-clock.js';
import { silentLog } from '../../../base/log.js';
import { Container } from '../../../container/container.js';
import { ALARM_LIMITS, AlarmBoard, alarmsFor } from '../../../container/facilities/alarms.js';
import { LogLevels, TRACER_LIMITS, type RootLog } from '../../../container/facilities/tracer.js';
import { USAGE_LIMITS, UsageBoard } from '../../../container/facilities/usage.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import { recordingLog } from '../../support/recording-log.js';

function rig() {
  const [clock, unfiltered] = [new FakeClock(0), recordingLog()];
  const log: RootLog = { ...unfiltered, debug: silentLog.debug, level: 'info', unfiltered };
  const container = new Container({ clock, log });
  const said = () => unfiltered.lines.splice(0).map(({ message }) => message);
  const [board, levels, usage] = [container.part(AlarmBoard), container.part(LogLevels), container.part(UsageBoard)];
  return { clock, container, said, board, levels, usage };
}

describe('alarms', () => {
  test('a repeat is only counted, and changes are logged and announced', async () => {
    const { clock, container, board, said } = rig();
    const alarms = alarmsFor(container, 'adaptor:a');
    const changes: string[] = [];
    const stop = board.subscribe(({ change, alarm }) => changes.push(`${change} ${alarm.id}`));
    alarms.raise('x', 'minor', 'm');
    await clock.advance(5);
    alarms.raise('x', 'minor', 'm');
    alarms.raise('x', 'major', 'm');
    alarms.raise('y', 'critical', 'm');
    alarmsFor(container, 'adaptor:b').clear('x');
    expect(alarms.list()).toMatchObject([
      { id: 'y', since: 5 },
      { id: 'x', level: 'major', since: 0, count: 3 },
    ]);
    alarms.clear('x');
    stop();
    alarms.clear('y');
    expect(changes).toEqual(['raised x', 'updated x', 'raised y', 'cleared x']);
    expect(said()).toEqual(['raised', 'updated', 'raised', 'cleared', 'cleared'].map((change) => `alarm ${change}`));
    expect(() => alarms.raise('x', 'bad' as never, 'm')).toThrow('critical, major');
  });

  test("a flood is bounded, keeps its gravest level, and hides no other source's", () => {
    const { container, board } = rig();
    const alarms = alarmsFor(container, 'service:s');
    for (let at = 0; at < ALARM_LIMITS.perSource + 50; at++) alarms.raise(`${at}`, at === 1010 ? 'major' : 'minor', '');
    board.raise({ source: 'node', id: 'disk', level: 'critical', message: '' });
    expect(board.list()).toHaveLength(ALARM_LIMITS.perSource + 2);
    expect(board.list().slice(0, 2)).toMatchObject([{ id: 'disk' }, { id: 'too-many-alarms', count: 50 }]);
    for (let at = 0; at < ALARM_LIMITS.perSource; at++) alarms.clear(`${at}`);
    expect(alarms.list()).toEqual([]);
  });
});

describe('log levels', () => {
  test("go below the node's, for logs that exist already, and are inherited", () => {
    const { levels, said } = rig();
    const tracer = levels.tracerFor('s');
    const [deep, link] = [tracer.child('a').child('b'), levels.logFor('adaptor:ss7', {}).child({ association: 'x' })];
    const write = () => (tracer.debug('root'), deep.debug('deep'), deep.error('error'), link.debug({}, 'link'), said());
    expect(write()).toEqual(['error']);
    levels.set('service:s', 'debug');
    levels.set('adaptor:ss7', 'debug');
    expect([write(), deep.enabled('debug')]).toEqual([['root', 'deep', 'error', 'link'], true]);
    levels.set('service:s/a', 'silent');
    levels.set('adaptor:ss7', undefined);
    expect([write(), deep.enabled('error')]).toEqual([['root'], false]);
    expect(levels.list()).toContainEqual({ source: 'service:s/a/b', level: 'silent', own: false });
    expect(() => levels.set('service:s', 'loud' as never)).toThrow('debug, info');
  });

  test('tracers are bounded, and still write', () => {
    const { levels, said } = rig();
    const tracer = levels.tracerFor('s');
    for (let at = 0; at < 500; at++) tracer.child(`t${at}`).info('line');
    expect([levels.list().length, said().length]).toEqual([TRACER_LIMITS.perService + 1, 500]);
  });
});

describe('usage', () => {
  test('labels match in any order, and a reset gives what it took', () => {
    const { usage } = rig();
    const mine = usage.usageFor('s');
    mine.count('calls', 2, { a: 1, b: 'x' });
    mine.count('calls', 3, { b: 'x', a: '1' });
    expect(usage.reset('s').counters).toEqual([{ name: 'calls', labels: { a: '1', b: 'x' }, value: 5 }]);
    mine.count('calls');
    expect(usage.read('s').counters).toEqual([{ name: 'calls', labels: {}, value: 1 }]);
    expect(() => mine.count('calls', { a: 1 } as never)).toThrow('Give a number');
    expect(() => mine.sample('two words', 1)).toThrow('cannot name');
  });

  test('too many labels lose no count, and warn once', () => {
    const { usage, said } = rig();
    const mine = usage.usageFor('s');
    for (let at = 0; at < 300; at++) mine.count('calls', 1, { at });
    const { counters } = usage.read('s');
    expect([counters.length, said().length]).toEqual([USAGE_LIMITS.labelSets + 1, 1]);
    expect(counters.at(-1)).toMatchObject({ labels: { overflow: 'true' }, value: 200 });
    for (let at = 0; at < 300; at++) mine.sample(`s${at}`, 1);
    expect(usage.read('s').samples).toHaveLength(USAGE_LIMITS.names);
  });
});

test('all three outlast an upgrade, and go with the service', async () => {
  @Sbb('s')
  class Reporter {
    constructor(
      @Inject(Alarms) private readonly alarms: Alarms,
      @Inject(Usage) private readonly usage: Usage,
      @Inject(Tracer) private readonly tracer: Tracer,
    ) {}
    @OnEvent(ServiceStarted, { initial: () => true })
    onStarted() {
      this.alarms.raise('x', 'minor', 'm');
      this.usage.count('starts');
      this.tracer.debug('started');
    }
  }
  const { container, board, usage, levels, said } = rig();
  const deploy = () =>
    container.services.deploy({ name: 's', definition: readDefinition('s', { Reporter }) }).then(settle);
  await container.start([]);
  await deploy();
  levels.set('service:s', 'debug');
  await deploy();
  expect([board.list(), usage.read('s').counters]).toMatchObject([[{ count: 2 }], [{ value: 2 }]]);
  expect(said().filter((message) => message === 'started')).toHaveLength(1);
  await container.services.undeploy('s', 0);
  expect([board.list(), usage.read('s').counters, levels.list()]).toEqual([[], [], []]);
});
