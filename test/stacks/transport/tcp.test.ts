import { afterEach, expect, jest, test } from '@jest/globals';
import { once } from 'node:events';
import { connect, Socket } from 'node:net';
import { FakeClock, settle } from '../../../base/fake-clock.js';
import type { Association, Endpoint } from '../../../stacks/transport/association.js';
import { TcpClient } from '../../../stacks/transport/tcp-client.js';
import { TcpServer } from '../../../stacks/transport/tcp-server.js';
import { until } from '../../support/m3ua-tool.js';
import { recordingLog } from '../../support/recording-log.js';

const framing = { headerLength: 1, maxLength: 200, lengthOf: (buffer: Buffer, at: number) => buffer[at] };
const started: Endpoint[] = [];
afterEach(async () => {
  jest.restoreAllMocks();
  await Promise.all(started.splice(0).map((endpoint) => endpoint.stop()));
});

async function open(Kind: any, options: object = {}) {
  const [clock, log] = [new FakeClock(), recordingLog()];
  const endpoint = new Kind({ host: '127.0.0.1', port: 0, framing, clock, log, ...options });
  const [associations, heard]: [Association[], (number | string)[]] = [[], []];
  const start = () =>
    endpoint.start((association: Association) => {
      associations.push(association);
      return {
        onMessage(buffer: Buffer, at: number) {
          if (buffer[at + 1] === 13) throw new Error('unlucky');
          heard.push(buffer[at + 1]);
        },
        onClose: (reason: string) => heard.push(reason),
      };
    });
  await start();
  started.push(endpoint);
  return { endpoint, clock, log, associations, heard, start };
}

async function pair() {
  const server = await open(TcpServer);
  const client = await open(TcpClient, { port: server.endpoint.port });
  await until(() => client.associations[0] && server.associations[0]);
  return { server, client };
}

test('the messages of one turn go in one write, and an upper layer that throws loses only its own', async () => {
  const { server, client } = await pair();
  const write = jest.spyOn((client.associations[0] as any).socket as Socket, 'write');
  for (const value of [12, 13, 14]) client.associations[0].send(Buffer.of(2, value), 0);
  await until(() => server.heard.length === 2);
  expect(write).toHaveBeenCalledTimes(1);
  expect(server.heard).toEqual([12, 14]);
  expect(server.log.lines).toMatchObject([{ level: 'error', err: { message: 'unlucky' } }]);
});

test('stopping sends all that is queued, and leaves no timer', async () => {
  const { server, client } = await pair();
  for (let i = 0; i < 40_000; i++) server.associations[0].send(Buffer.alloc(200, 200), 0);
  await server.endpoint.stop();
  expect(client.heard.length).toBe(40_001);
  expect(server.clock.timerCount).toBe(0);
  expect(() => server.associations[0].send(Buffer.of(1), 0)).toThrow(/is closed: stopped/);
});

test('a peer that stops reading fills a bounded queue, and is then dropped', async () => {
  const { endpoint, associations, clock, heard } = await open(TcpServer, { maxQueuedBytes: 1 << 20 });
  const deaf = connect(endpoint.port, '127.0.0.1').on('error', () => undefined);
  await until(() => associations[0]);
  let refusal: any;
  for (let turn = 0; turn < 1000 && !refusal; turn++) {
    try {
      associations[0].send(Buffer.alloc(1 << 18), 0);
    } catch (error) {
      refusal = error;
    }
    await settle();
  }
  expect(refusal).toMatchObject({ code: 'unavailable', message: expect.stringMatching(/queue .* is full/) });
  clock.advanceSync(10_000);
  expect(heard).toEqual(['the peer stopped reading']);
  deaf.destroy();
});

test('a full listener turns the next connection away', async () => {
  const { endpoint, associations, log } = await open(TcpServer, { maxConnections: 1 });
  connect(endpoint.port, '127.0.0.1').resume();
  await until(() => associations[0]);
  await once(connect(endpoint.port, '127.0.0.1').resume(), 'close');
  expect(associations).toHaveLength(1);
  expect(log.lines).toMatchObject([{ level: 'warn', maxConnections: 1 }]);
});

test('a client connects again after pauses that double up to the longest', async () => {
  const server = await open(TcpServer);
  const { port } = server.endpoint;
  const { clock, endpoint, associations, log } = await open(TcpClient, { port, timers: { reconnectMax: 2000 } });
  await until(() => associations[0] && server.associations[0]);
  await server.endpoint.stop();
  for (const pause of [500, 1000, 2000, 2000]) {
    await until(() => endpoint.retry.running);
    clock.advanceSync(pause - 1);
    expect(endpoint.retry.running).toBe(true);
    clock.advanceSync(1);
    expect(endpoint.retry.running).toBe(false);
  }
  await until(() => endpoint.retry.running);
  expect(endpoint.problem).toBe(`cannot connect to 127.0.0.1:${port}: ECONNREFUSED`);
  expect(log.lines).toHaveLength(1);
  await open(TcpServer, { port });
  clock.advanceSync(2000);
  await until(() => associations[1]);
  expect(endpoint.problem).toBeUndefined();
});
