import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { SystemClock } from '../../../dist/base/clock.js';
import { silentLog as log } from '../../../dist/base/log.js';
import { M3uaStack } from '../../../dist/stacks/m3ua/stack.js';
import { SctpClient } from '../../../dist/stacks/transport/sctp-client.js';
import { SctpServer } from '../../../dist/stacks/transport/sctp-server.js';
import { observe, until } from './guest.js';

const config = readFileSync('test/tools/osmo-stp.cfg', 'utf8')
  .replace('pre-configured', 'dynamic-permitted')
  .replace('cs7 instance 0\n', '$& xua rkm routing-key-allocation dynamic-permitted\n')
  // It is also an ASP of a gateway of ours, which has point code 9.
  .replace(
    ' route-table system\n',
    ` asp asp-up 2906 12906 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role asp
  sctp-role client
 as as-up m3ua
  asp asp-up
  traffic-mode loadshare
  routing-key 109 9
$&  update route 9 16777215 linkset as-up
`,
  );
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
  one = await asp(1, 12901, [2, 7, 9], { routingContext: 101 });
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

await observe('gateway', async (later) => {
  const endpoint = new SctpServer({
    host: '127.0.0.1',
    port: 2906,
    ppid: 3,
    maxLength: 65_536,
    maxConnections: 1,
    clock,
    log,
  });
  const gateway = new M3uaStack({
    clock,
    log,
    pointCodes: [9],
    asps: [{ name: 'stp', endpoint }],
    ases: [{ name: 'stp', role: 'sgp', gateway: true, routingContext: 109, asps: ['stp'] }],
    routes: [{ as: 'stp', dpc: 1 }],
  });
  gateway.bind(5, { onTransfer: (got) => gateway.transfer({ ...got, opc: got.dpc, dpc: got.opc }) });
  await gateway.start();
  later(() => gateway.stop());
  await gateway.whenReachable(1, 30_000);
  await until('the echo comes', () => {
    if (one.stack.reachable(9)) one.send(9, 'echo');
    return one.heard.includes('echo from 9');
  });
  const { errorsIn, errorsOut } = gateway.counters;
  return { state: gateway.view().ases[0].state, errorsIn, errorsOut };
});

await one?.stack.stop();
stp.kill('SIGKILL');
