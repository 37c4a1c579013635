import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { SystemClock } from '../../../dist/base/clock.js';
import { loadSctp, READABLE } from '../../../dist/native/sctp.js';
import { SctpClient } from '../../../dist/stacks/transport/sctp-client.js';
import { SctpServer } from '../../../dist/stacks/transport/sctp-server.js';
import { Switchboard } from '../../../dist/stacks/transport/switchboard.js';
import { UdpSctpClient } from '../../../dist/stacks/transport/udp-sctp-client.js';
import { observe, run, sleep, until, withLoss } from './guest.js';

const Socket = loadSctp();
const clock = new SystemClock((error) => console.error(error));
const FAST = { rtoInitial: 100, rtoMin: 100, rtoMax: 200, reconnect: 50, linger: 300 };

/** Starts an endpoint, and keeps all that it is told. */
async function start(later, make, options) {
  const end = { associations: [], messages: [], closes: [], logged: [] };
  const keep = (fields, message) => end.logged.push(message);
  const log = { debug() {}, info: keep, warn: keep, error: keep };
  const timers = { ...FAST, ...options?.timers };
  end.endpoint = make({ host: '127.0.0.1', port: 0, ppid: 3, maxLength: 65_536, clock, log, ...options, timers });
  await end.endpoint.start((association) => {
    end.associations.push((end.association = association));
    return {
      onMessage: (buffer, from, to, stream) => end.messages.push({ data: buffer.subarray(from, to), stream }),
      onClose: (reason) => end.closes.push(reason),
    };
  });
  later(() => end.endpoint.stop());
  return end;
}

const listen = (later, options) => start(later, (all) => new SctpServer(all), options);
const connect = (later, options, Client = SctpClient) => start(later, (all) => new Client(all), options);
const texts = (end) => end.messages.map(({ data, stream }) => `${stream}:${data}`);

async function pair(later, ofServer = {}, ofClient = {}, Client = SctpClient) {
  const server = await listen(later, ofServer);
  const client = await connect(later, { port: server.endpoint.port, ...ofClient }, Client);
  await until('both are connected', () => server.association && client.association);
  return { server, client };
}

/** A client of a listener that reads only when it is told to. */
async function withDeafPeer(later, options) {
  const [listener, peer] = [new Socket(), new Socket()];
  later(() => [listener, peer].forEach((socket) => socket.close(true)));
  listener.open(4);
  listener.bind(['127.0.0.1'], 0);
  listener.listen();
  const client = await connect(later, { port: listener.local().port, ...options });
  await until('it is connected', () => client.association && peer.acceptFrom(listener));
  return { client, peer };
}

function errorOf(step) {
  try {
    step();
  } catch (error) {
    return error.message;
  }
}

for (const [name, host] of Object.entries({ ipv4: '127.0.0.1', ipv6: '::1' })) {
  await observe(name, async (later) => {
    const { server, client } = await pair(later, { host, streams: 3 }, { host, bind: { port: 4000 } });
    client.association.send(Buffer.from('up'), 16);
    server.association.send(Buffer.from('down'), 2);
    await until('both arrive', () => server.messages.length && client.messages.length);
    const noSuchStream = errorOf(() => server.association.send(Buffer.from('x'), 3));
    const { remote, paths } = server.association;
    const streams = [client.association.streams, server.association.streams];
    return { remote, paths, streams, texts: [...texts(server), ...texts(client)], noSuchStream };
  });
}

await observe('mixed families', async (later) => {
  const { server } = await pair(later, { extraHosts: ['::1'] }, { bind: { host: '127.0.0.1' } });
  const second = await connect(later, { host: '::1', port: server.endpoint.port });
  await until('the second is connected', () => second.association && server.associations.length === 2);
  return { peers: server.associations.map(({ peer }) => peer.hosts) };
});

await observe('settings', async (later) => {
  const settings = { pathRetransmits: 2, associationRetransmits: 3, timers: { pathHeartbeat: 50 } };
  const { client } = await pair(later, {}, settings);
  await withLoss(100, () => until('the silent peer is given up', () => client.closes.length));
  await until('it connects again', () => client.associations.length === 2);
  return [...client.closes];
});

await observe('refusals', async (later) => {
  const client = await connect(later, { port: 4001 });
  await until('it is refused', () => client.logged.length);
  const { problem } = client.endpoint;
  const server = await listen(later, { port: 4001, maxConnections: 1 });
  await until('it gets in', () => client.association);
  await connect(later, { port: 4001 });
  await until('the next is turned away', () => server.logged.length);
  const failure = (options) => listen(later, options).catch((error) => error.message);
  const [inUse, notOurs] = [await failure({ port: 4001 }), await failure({ host: '10.9.9.9', port: 4002 })];
  return { problem, logged: server.logged, accepted: server.associations.length, inUse, notOurs };
});

await observe('parts', async (later) => {
  const { server, client } = await pair(later, { maxLength: 200_000 }, { maxLength: 300_000 });
  const sent = [200_000, 200_001, 5].map((length) => Buffer.alloc(length, `${length} octets`));
  for (const message of sent) client.association.send(message, 1);
  await until('the last arrives', () => server.messages.at(-1)?.data.length === 5);
  const which = server.messages.map(({ data }) => sent.findIndex((message) => message.equals(data)));
  return { which, logged: server.logged };
});

await observe('back-pressure', async (later) => {
  const { client, peer } = await withDeafPeer(later, { maxQueuedBytes: 4_000_000 });
  const message = Buffer.alloc(4000);
  let [sent, received, disorder, wakeUps] = [0, 0, 0, 0];
  let refusal;
  while (!(refusal = errorOf(() => client.association.send(message, 1)))) message.writeUInt32BE(++sent);
  await sleep(200);
  const stillRefused = errorOf(() => client.association.send(message, 1));
  const records = Buffer.alloc(256 * 1024);
  peer.onReady = () => {
    wakeUps++;
    const filled = peer.receive(records);
    for (let at = 0; at < filled; at += 8 + records.readUInt32BE(at)) {
      if (records.readUInt32BE(at + 8) !== received++) disorder++;
    }
  };
  peer.watch(READABLE);
  await until('all has arrived', () => received === sent);
  peer.watch(0);
  const afterwards = errorOf(() => client.association.send(message, 1)) ?? 'taken';
  return { sent, received, disorder, wakeUps, refusal, stillRefused, afterwards };
});

await observe('stall', async (later) => {
  const { client } = await withDeafPeer(later, { maxQueuedBytes: 4_000_000, timers: { stall: 200 } });
  while (!errorOf(() => client.association.send(Buffer.alloc(4000), 1)));
  await until('it gives up', () => client.closes.length);
  return [...client.closes];
});

await observe('closing', async (later) => {
  const { server, client } = await pair(later, {}, { timers: { linger: 60_000 } });
  for (let i = 0; i < 1000; i++) client.association.send(Buffer.alloc(4000), i % 17);
  let stopped = false;
  void client.endpoint.stop().then(() => (stopped = true));
  await until('both ends are done', () => stopped && server.closes.length);
  return { received: server.messages.length, closes: [...client.closes, ...server.closes] };
});

await observe('restart', async (later) => {
  const bind = { port: 4003 };
  const { server, client } = await pair(later, {}, { bind });
  await withLoss(100, () => client.endpoint.stop());
  const reborn = await connect(later, { port: server.endpoint.port, bind });
  await until('the restart is seen', () => reborn.association && server.associations.length === 2);
  server.association.send(Buffer.from('again'), 1);
  await until('it arrives', () => reborn.messages.length);
  const old = errorOf(() => server.associations[0].send(Buffer.from('stale'), 1));
  return { closes: [...server.closes], texts: texts(reborn), old };
});

await observe('switchboard', async (later) => {
  const board = new Switchboard('main', { warn() {} });
  const listener = new SctpServer({ host: '127.0.0.1', port: 0, ppid: 3, maxLength: 100, clock, log: console });
  await board.start(listener);
  later(() => board.stop(listener));
  const line = await start(later, () => board.line({ host: '127.0.0.3', port: 4004 }));
  await connect(later, { port: listener.port, bind: { host: '127.0.0.2', port: 4004 }, extraHosts: ['127.0.0.3'] });
  await until('it is handed over', () => line.association);
  return line.association.peer;
});

await observe('misuse', async () => {
  const socket = new Socket();
  socket.open(4);
  const errors = [
    () => socket.open(4),
    () => socket.bind(['nowhere'], 1),
    () => socket.receive('text'),
    () => socket.acceptFrom({}),
    () => socket.send(Buffer.from([0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0]), 0, 3),
    () => socket.send(Buffer.alloc(3), 0, 3),
    () => (socket.close(), socket.close(), socket.local()),
  ].map(errorOf);
  const source = `import(${JSON.stringify(import.meta.resolve('../../../dist/native/sctp.js'))}).then(({ loadSctp }) => {
    const socket = new (loadSctp())();
    socket.open(4), socket.bind(['127.0.0.1'], 4005), socket.listen(), socket.watch(1);
    require('node:worker_threads').parentPort.postMessage('listening');
  })`;
  const worker = new Worker(source, { eval: true });
  await once(worker, 'message');
  const holdsPort = () => run('cat /proc/net/sctp/eps').includes(' 4005 ');
  const before = holdsPort();
  await worker.terminate();
  return { errors, workerHoldsPort: [before, holdsPort()] };
});

await observe('udp, turned away', async (later) => {
  run('sysctl -w net.sctp.udp_port=9899');
  const [listener, peer] = [new Socket(), new Socket()];
  later(() => [listener, peer].forEach((socket) => socket.close(true)));
  listener.open(4);
  listener.bind(['127.0.0.1'], 4006);
  listener.listen();
  let tries = 0;
  listener.onReady = () => {
    if (!peer.acceptFrom(listener)) return;
    if (++tries <= 4) peer.close();
    else listener.watch(0);
  };
  listener.watch(READABLE);
  const log = { debug() {}, warn() {}, error() {} };
  const options = { host: '127.0.0.1', port: 4006, bind: { port: 4007 }, ppid: 3, maxLength: 100, clock, log };
  const client = new UdpSctpClient({ ...options, timers: { ...FAST, reconnectMax: 200, connect: 3000 } });
  later(() => client.stop());
  await client.start((association) => {
    // As M3UA does: it greets, and gives up on silence.
    association.send(Buffer.from('hello'), 0);
    const patience = setTimeout(() => association.close('no answer'), 1500);
    return { onMessage() {}, onClose: () => clearTimeout(patience) };
  });
  const records = Buffer.alloc(256 * 1024);
  await until('its fifth try gets in', () => tries > 4 && peer.receive(records) > 0, 40_000);
  return records.toString('latin1', 8, 13);
});

await observe('udp', async (later) => {
  run('sysctl -w net.sctp.udp_port=9899');
  // Between the two, to see the packets and to slip in a bad one.
  const relay = createSocket('udp4');
  later(() => relay.close());
  const packets = [];
  relay.on('message', (packet, from) => {
    packets.push(packet.toString('hex'));
    relay.send(packet, from.port === 9899 ? 9901 : 9899, '127.0.0.1');
  });
  await once(relay.bind(9900, '127.0.0.1'), 'listening');
  const { server, client } = await pair(
    later,
    { timers: { rtoMin: 1000 } },
    { udp: { port: 9900, localPort: 9901 } },
    UdpSctpClient,
  );
  relay.send(Buffer.alloc(40, 0xff), 9901, '127.0.0.1');
  const aspUp = Buffer.from([1, 0, 3, 1, 0, 0, 0, 8]);
  client.association.send(aspUp, 5);
  server.association.send(aspUp, 6);
  await until('both arrive', () => server.messages.length && client.messages.length);
  const streams = [server.messages[0].stream, client.messages[0].stream];
  server.association.close('done');
  await until('it connects again', () => client.associations.length === 2);
  return { streams, packets };
});
