import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { demoTour } from '../../simulator/demo-tour.js';
import { docExample } from '../support/docs.js';
import { freePortOffset, runTslee, startNode, TsleeProcess, type NodeProcess } from '../support/node-process.js';

let node: NodeProcess;
beforeAll(async () => void (node = await startNode()));
afterAll(() => node?.stop('SIGKILL'));

const at = ({ portOffset }: { portOffset: number }) => ['--port-offset', String(portOffset)];
const sim = (args: string[], input?: string) => runTslee(['sim', ...args, ...at(node)], { input });

test("the manual's session", async () => {
  const [command, ...output] = docExample('simulator.md', 'dial').split('\n');
  const args = command!.replaceAll("'", '').split(' ').slice(3);
  expect(await sim(args)).toEqual({ code: 0, stdout: output.join('\n'), stderr: '' });
});

test('several run at once: piped, in JSON, out of replies, and as a handset', async () => {
  const [piped, json, short, handset] = await Promise.all([
    sim(['ussd', '*150#'], '2\r\nZoë\r\n'),
    sim(['dial', '*100#', '1', 'extra', '--json', '--from', '+447700900002']),
    sim(['dial', '*125#']),
    sim([], '*125#\n\nnonsense\n*100#\n2\n'),
  ]);
  expect(piped).toMatchObject({ code: 0, stdout: expect.stringMatching(/Hello, Zoë!\n$/) });
  expect(JSON.parse(json.stdout)).toMatchObject({
    from: '447700900002',
    outcome: 'completed',
    screens: [{ kind: 'question', reply: '1' }, { text: 'Balance: 0.75' }],
    unusedReplies: ['extra'],
  });
  expect(short).toMatchObject({ code: 4, stderr: expect.stringMatching(/^Hung up/) });
  expect(handset).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Hung up[^]*Dial a code[^]*Tariff: Standard/),
  });
});

test('load stops by itself and sums up', async () => {
  const done = await sim(['load', '--rate', '400', '--count', '200', '--json']);
  expect([done.code, JSON.parse(done.stdout)]).toMatchObject([0, { completed: 200, failed: 0 }]);
  const stuck = await sim(['load', '--count', '3', '--code', '*100#']);
  expect(stuck).toMatchObject({ code: 3, stdout: expect.stringMatching(/failed +3\n +noReplyLeft: 3/) });
});

test('the tour goes through the balance menu', async () => {
  let shown = '';
  await demoTour({ port: node.port(2905), write: (text) => (shown += text) });
  expect(shown).toMatch(/dial> \*100#[^]*│ 1 Balance[^]*reply> 1[^]*│ Balance: 12.50/);
});

test('simulators that left in good order caused no warning', () => {
  expect(node.log.filter(({ msg }) => msg === 'M3UA connection closed').length).toBeGreaterThan(0);
  expect(node.log.filter(({ level }) => level !== 'info')).toEqual([]);
});

test('says so when no node runs, or the port is not M3UA', async () => {
  const absent = await runTslee(['sim', 'dial', '*100#', ...at({ portOffset: await freePortOffset() })]);
  expect(absent).toMatchObject({ code: 1, stderr: expect.stringMatching(/^No node answers at .*tslee demo.*\n$/) });
  const http = await sim(['dial', '*100#', '--port', '8081']);
  expect(http).toMatchObject({ code: 1, stderr: expect.stringMatching(/^M3UA did not come up/) });
});

test('a node that dies ends a waiting session and a load, and they say why', async () => {
  const doomed = await startNode();
  const dial = new TsleeProcess(['sim', 'dial', '*125#', ...at(doomed)]);
  const load = new TsleeProcess(['sim', 'load', '--duration', '10m', ...at(doomed)]);
  try {
    await Promise.all([dial.waitFor(/\?/), load.waitFor(/completed/, 'stderr')]);
    await doomed.stop('SIGKILL');
    expect(await dial.ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/was lost/) });
    expect(await load.ended).toMatchObject({ code: 3, stdout: expect.stringMatching(/^started +\d+ of 60000/) });
  } finally {
    await Promise.all([doomed, dial, load].map((each) => each.stop('SIGKILL')));
  }
});
