import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { SystemClock } from '../../../dist/base/clock.js';
import { silentLog as log } from '../../../dist/base/log.js';
import { M3uaStack } from '../../../dist/stacks/m3ua/stack.js';
import { SctpClient } from '../../../dist/stacks/transport/sctp-client.js';
import { observe, until } from './guest.js';

const config = readFileSync('test/tools/osmo-stp.cfg', 'utf8')
  .replace('pre-configured', 'dynamic-permitted')
  .replace('cs7 instance 0\n', '$& xua rkm routing-key-allocation dynamic-permitted\n');
writeFileSync('/dev/shm/stp.cfg', config);
const stp = spawn('osmo-stp', ['-c', '/dev/shm/stp.cfg'], { stdio: ['ignore', 'ignore', 'inherit'] });
const clock = new SystemClock(console.error);

async function asp(own, port, pointCodes, more) {
  const heard = [];
  const endpoint = new SctpClient({
    host: '127.0.0.1',
    port: 2905,
    bind: { port },
    ppid: 3,
    maxLength: 65_536,
    clock,
    log,
  });
  const peer = { name: 'stp', role: 'asp', endpoint, pointCodes, timers: { audit: 300 }, ...more };
  const stack = new M3uaStack({ clock, log, peers: [peer] });
  stack.bind(5, {
    onTransfer: ({ opc, data }) => heard.push(`${data} from ${opc}`),
    onPause: (dpc) => heard.push(`pause ${dpc}`),
    onResume: (dpc) => heard.push(`resume ${dpc}`),
  });
  await stack.start();
  await stack.whenReachable(pointCodes[0], 40_000);
  const send = (dpc, text) => stack.transfer({ opc: own, dpc, si: 5, ni: 0, mp: 0, sls: 1, data: Buffer.from(text) });
  return { stack, heard, send };
}

let one;
await observe('registration', async (later) => {
  one = await asp(1, 12901, [2, 7], { routingContext: 101 });
  const seven = await asp(7, 12907, [1], { routingKey: { dpc: 7 }, trafficMode: 'override' });
  later(() => seven.stack.stop());
  one.send(7, 'there');
  seven.send(1, 'back');
  await until('both arrive', () => one.heard.includes('back from 7') && seven.heard.includes('there from 1'));
  return { context: seven.stack.view().ases[0].routingContext, errors: seven.stack.counters.errorsIn };
});

await observe('destinations', async (later) => {
  const first = await asp(2, 12902, [1], { routingContext: 102 });
  await first.stack.stop();
  await until('DUNA comes', () => !one.stack.reachable(2));
  const { reason } = one.stack.view().destinations[0];
  const second = await asp(2, 12902, [1], { routingContext: 102 });
  later(() => second.stack.stop());
  await until('DAVA comes', () => one.stack.reachable(2));
  return { reason, heard: one.heard.filter((line) => line.endsWith(' 2')), errors: one.stack.counters.errorsOut };
});

await one?.stack.stop();
stp.kill('SIGKILL');
