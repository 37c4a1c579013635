import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { connectToNode } from '../../../dist/simulator/connection.js';
import { converse } from '../../../dist/simulator/conversation.js';
import { runLoad } from '../../../dist/simulator/load.js';
import { observe, run, secondMachine, until, withLoss } from './guest.js';

const STOCK_CONFIG = 'test/tools/osmo-stp.cfg';
/** The guest's memory, which goes when it does. */
const FOLDER = '/dev/shm';
const children = [];

function launch(command, ...args) {
  const child = Object.assign(spawn(command, args), { output: '' });
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (child.output += text));
  const ended = once(child, 'close');
  children.push(Object.assign(child, { ended, end: (signal = 'SIGKILL') => (child.kill(signal), ended) }));
  return child;
}

const tslee = (...args) => launch(process.execPath, 'dist/admin/cli/main.js', ...args);

async function startStp(config, prefix = []) {
  const stp = launch(...prefix, 'osmo-stp', '-c', config);
  await until(
    'osmo-stp listens',
    () => readFileSync(`/proc/${stp.pid}/net/sctp/eps`, 'utf8').includes(' 2905 ') && stp.output,
  );
  return stp;
}

/** An STP on `hosts`. Each server is a point code, with the routing context 100 above it, and its ASPs. */
function configOf(name, hosts, servers) {
  const each = (key, values) => values.map((value) => `  ${key} ${value}`);
  const lines = Object.entries(servers).flatMap(([code, asps]) => [
    ...Object.entries(asps).flatMap(([port, from]) => [
      ` asp asp-${port} ${port} 2905 m3ua`,
      ...each('local-ip', hosts),
      ...each('remote-ip', from),
      '  role sg\n  sctp-role server',
    ]),
    ` as as-${code} m3ua`,
    ...each(
      'asp',
      Object.keys(asps).map((port) => `asp-${port}`),
    ),
    `  traffic-mode loadshare\n  routing-key ${100 + Number(code)} ${code}`,
    ` route-table system\n  update route ${code} 16777215 linkset as-${code}`,
  ]);
  const [head] = readFileSync(STOCK_CONFIG, 'utf8').split(/^ asp /m);
  const listener = [' listen m3ua 2905', ...each('local-ip', hosts), '  accept-asp-connections pre-configured\n'];
  writeFileSync(`${FOLDER}/${name}.cfg`, head + [...lines, ...listener].join('\n'));
  return `${FOLDER}/${name}.cfg`;
}

async function startNode(offset, associations = {}) {
  const data = `${FOLDER}/node-${offset}`;
  const sets = Object.entries(associations).flatMap(([name, one]) => [
    '--set',
    `adaptors.ss7.config.associations.${name}=${JSON.stringify(one)}`,
  ]);
  const node = tslee('run', 'descriptors/osmo-stp.yaml', '--data', data, '--port-offset', String(offset), ...sets);
  await until('the node is ready', () => /^ready/m.test(node.output) || node.exitCode !== null, 240_000);
  if (node.exitCode !== null) throw new Error(node.output);
  const headers = { authorization: `Bearer ${readFileSync(`${data}/admin-token`, 'utf8').trim()}` };
  const status = async () => {
    const [response] = await once(
      get(`http://127.0.0.1:${8080 + offset}/api/v1/adaptors/ss7`, { headers }),
      'response',
    );
    const shown = await json(response);
    return shown.status ?? shown;
  };
  const stateOf = async (name) => (await status()).peers.find((peer) => peer.name === name)?.state;
  const reaches = (name, state) => until(`${name} is ${state}`, async () => (await stateOf(name)) === state, 30_000);
  return Object.assign(node, { status, reaches });
}

async function simulator(later, pointCode, options) {
  const ours = { transport: 'sctp', localPort: 12901, pointCode, routingContext: 100 + pointCode };
  const connection = await connectToNode({ ...ours, ...options });
  later(() => connection.close());
  const { network, clock } = connection;
  return {
    close: () => connection.close(),
    dial: (code, ...replies) => converse(network.handset().dial(code), { answer: () => replies.shift() }),
    async load(count, code = '*125#') {
      const report = await runLoad(network, clock, { code, replies: ['1'], rate: 50, extent: { count } });
      return { completed: report.completed, failed: report.failedByCause };
    },
  };
}

const timers = { reconnectMax: 1000, pathHeartbeat: 200, rtoMax: 500 };
const asp = (peer, keys) => ({ transport: 'sctp', routingContext: 102, peerPointCodes: [peer], timers, ...keys });
const LOOPBACK = ['127.0.0.1'];

run('sysctl -w net.sctp.udp_port=9899');
const far = await secondMachine();
let stp = await startStp(STOCK_CONFIG);
// A node is slow to start in the guest, so the cases share two: one as shipped, and one with more associations.
let shipped, extended;
const shippedNode = () => (shipped ??= startNode(0));
const extendedNode = () =>
  (extended ??= startNode(100, {
    stp: asp(1, { connect: { port: 2905 }, bind: { port: 12903 } }),
    lab: asp(5, { transport: 'sctp-over-udp', connect: { port: 2905 }, bind: { port: 12904 } }),
    far: asp(6, {
      connect: { host: '10.0.1.2', port: 2905 },
      bind: { host: '10.0.1.1', port: 12905 },
      extraHosts: ['10.0.2.1'],
      pathRetransmits: 2,
    }),
    direct: { transport: 'sctp', listen: { port: 3000 }, peerPointCodes: [7] },
  }));

await observe('ussd', async (later) => {
  const node = await shippedNode();
  await node.reaches('stp', 'active');
  const sim = await simulator(later, 1);
  return [await sim.dial('*101*hello#'), await sim.dial('*125#', 'yes'), await sim.dial('*151#', '1')];
});

await observe('command line', async () => {
  await shippedNode();
  const example = /<!-- example: dial -->\s+```sh\ntslee (.*)/.exec(readFileSync('docs/sctp.md', 'utf8'))[1];
  const sim = tslee(...`${example} --node-point-code 0-0-2 --ssn 7 --node-ssn 8`.replaceAll("'", '').split(' '));
  const [code] = await sim.ended;
  return { code, output: sim.output };
});

await observe('stp restart', async (later) => {
  const node = await shippedNode();
  await stp.end();
  await node.reaches('stp', 'down');
  stp = await startStp(STOCK_CONFIG);
  await node.reaches('stp', 'active');
  return (await simulator(later, 1)).load(10);
});

await observe('loss', async (later) => {
  await shippedNode();
  const sim = await simulator(later, 1);
  let report;
  const lost = await withLoss(5, async () => (report = await sim.load(100)));
  return { report, lost };
});

await observe('two ASPs', async (later) => {
  const [node, other] = [await shippedNode(), await extendedNode()];
  await stp.end();
  stp = await startStp(configOf('two', LOOPBACK, { 1: { 12901: LOOPBACK }, 2: { 12902: LOOPBACK, 12903: LOOPBACK } }));
  await Promise.all([node.reaches('stp', 'active'), other.reaches('stp', 'active')]);
  const sim = await simulator(later, 1);
  // osmo-stp shares message by message, so these sessions have only one that goes to the node.
  const before = await sim.load(20, '*101*x#');
  const takenBySurvivor = (await other.status()).counters.m3uaDataIn;
  await node.end();
  await until('the STP knows', () => !run('cat /proc/net/sctp/assocs').includes(' 12902 '));
  return { before, takenBySurvivor, after: await sim.load(20) };
});

await observe('over UDP', async (later) => {
  const other = await extendedNode();
  await stp.end();
  stp = await startStp(configOf('lab', LOOPBACK, { 5: { 12901: LOOPBACK }, 2: { 12904: LOOPBACK } }));
  await other.reaches('lab', 'active');
  return (await simulator(later, 5, { transport: 'sctp-over-udp' })).load(10);
});

await observe('peer restart', async (later) => {
  const other = await extendedNode();
  const direct = { port: 3100, localPort: 12907, routingContext: undefined };
  const first = await simulator(later, 7, direct);
  await withLoss(100, () => first.close());
  const report = await (await simulator(later, 7, direct)).load(5);
  return { report, logged: other.output.includes('the peer restarted its association') };
});

await observe('multi-homing', async (later) => {
  const other = await extendedNode();
  const servers = { 6: { 12901: ['10.0.2.1'] }, 2: { 12905: ['10.0.1.1', '10.0.2.1'] } };
  stp = await startStp(configOf('far', ['10.0.1.2', '10.0.2.2'], servers), far.prefix);
  await other.reaches('far', 'active');
  await other.reaches('far path 10.0.2.2', 'up');
  const sim = await simulator(later, 6, { host: '10.0.2.2' });
  const association = () =>
    run('cat /proc/net/sctp/assocs')
      .split('\n')
      .find((line) => line.includes(' 12905 '));
  const inode = () => association().trim().split(/\s+/)[10];
  const before = inode();
  const load = sim.load(100);
  await sim.dial('*101*x#');
  far.cut('a');
  await other.reaches('far path 10.0.1.2', 'down');
  const report = await load;
  const withOnePath = await sim.load(10);
  far.mend('a');
  await other.reaches('far path 10.0.1.2', 'up');
  const logged = [...new Set(other.output.match(/an SCTP path is (down|up again)/g))];
  return { report, withOnePath, sameSocket: inode() === before, logged };
});

await observe('stopping', async () => (await (await extendedNode()).end('SIGTERM'))[0]);

// Shown when a case fails.
for (const child of children) console.error(child.spawnargs.join(' '), child.output);
await Promise.all(children.map((child) => child.end()));
