import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { beforeEach, expect, test } from '@jest/globals';
import { OnEvent, Sbb, StateError } from 'tslee';
import { HttpAdaptor, HttpRequested, type HttpExchange } from 'tslee/http';
import { formatDuration } from '../../../base/duration.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import { docPage, importDocExample } from '../../support/docs.js';
import { afterTest, httpPeer, until } from '../../support/http-peer.js';
import { httpNode } from './rig.js';

const held: HttpExchange[] = [];
beforeEach(() => void (held.length = 0));

@Sbb('site')
class Site {
  @OnEvent(HttpRequested, { initial: ({ path }) => path !== '/nowhere' })
  onRequested(request: HttpRequested, exchange: HttpExchange) {
    const { method, path, query, headers } = request;
    if (path === '/hold') return void held.push(exchange);
    if (path === '/throw') throw new Error('hunter2');
    if (path === '/split') return exchange.respond({ headers: { a: 'b\r\nc: d' } });
    if (path === '/json') return exchange.respond({ status: 201, json: request.json() });
    exchange.respond({ json: [method, path, query.get('q'), headers['x-a'], request.form().get('f')] });
  }
}

const site = (server = {}, limits = {}) => httpNode({ listen: { port: 0 }, server }, { Site }, limits);

function socketTo(url: string) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
  afterTest(() => socket.destroy());
  return socket;
}

test('gives a service the request, and the client its response', async () => {
  const { url, container } = await site();
  const response = await fetch(`${url}//a?q=%D1%8F`, { method: 'POST', headers: { 'X-A': 'b' }, body: 'f=1+2' });
  expect(await response.json()).toEqual(['POST', '//a', 'я', 'b', '1 2']);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(container.census()).toEqual({ activities: 0, entities: 0 });
});

test.each([
  ['/json', '[1]', 201, '[1]'],
  ['/json', '[1', 400, 'Bad Request\n'],
  ['/nowhere', '', 404, 'Not Found\n'],
  ['/json', '12345678901', 413, 'Payload Too Large\n'],
  ['/throw', '', 500, 'Internal Server Error\n'],
  ['/split', '', 500, 'Internal Server Error\n'],
])('%s with %p gets %d', async (path, body, status, reply) => {
  const { url } = await site({ maxBodyBytes: 10 });
  const response = await fetch(url + path, { method: 'POST', body });
  expect([response.status, await response.text()]).toEqual([status, reply]);
});

test('refuses a chunked body as soon as it is too large', async () => {
  const socket = socketTo((await site({ maxBodyBytes: 4 })).url);
  socket.write('POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n5\r\n12345\r\n');
  expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 413/);
});

test('answers 504 for a service that does not', async () => {
  const { url, clock } = await site();
  const response = fetch(`${url}/hold`);
  await until(() => held.length);
  await clock.advance(30_000);
  expect((await response).status).toBe(504);
  expect(() => held[0]!.respond('late')).not.toThrow();
});

test.each([
  [{ maxRequests: 1 }, {}],
  [{}, { activities: 1 }],
])('answers 503 when overloaded (%j %j)', async (server, limits) => {
  const { url } = await site(server, limits);
  const first = fetch(`${url}/hold`);
  await until(() => held.length);
  expect((await fetch(url)).status).toBe(503);
  held[0]!.respond('done');
  expect(() => held[0]!.respond('again')).toThrow(StateError);
  expect([(await first).status, (await fetch(url)).status]).toEqual([200, 200]);
});

test('on a stop, refuses new requests, lets open ones finish, and answers the rest at the deadline', async () => {
  const { url, container, clock } = await site();
  const open = [fetch(`${url}/hold`), fetch(`${url}/hold`)];
  await until(() => held.length === 2);
  const stopped = container.stop(1000);
  expect((await fetch(url)).status).toBe(503);
  held[0]!.respond('done');
  await clock.advance(1000);
  await stopped;
  expect((await Promise.all(open)).map(({ status }) => status).sort()).toEqual([200, 503]);
});

test('ends the exchanges of a client that leaves', async () => {
  const { url, container } = await site();
  const socket = socketTo(url);
  socket.write('GET /hold HTTP/1.1\r\nHost: a\r\n\r\n');
  await until(() => held.length);
  socket.destroy();
  await until(() => container.census().activities === 0);
  expect(held[0]!.signal.aborted).toBe(true);
  expect(() => held[0]!.respond('late')).not.toThrow();
});

test('drops garbage, slow clients and connections past the limit, and goes on serving', async () => {
  const { url } = await site({ receiveTimeout: 300, maxConnections: 2 });
  const starts = ['GET / HT', 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 5\r\n\r\n12'];
  const slow = starts.map((start) => Object.assign(socketTo(url), { start }));
  await Promise.all(slow.map((socket) => new Promise((resolve) => socket.write(socket.start, resolve))));
  expect(await text(socketTo(url))).toBe('');
  for (const socket of slow) expect(await text(socket)).toMatch(/^HTTP\/1.1 408/);
  expect(await text(socketTo(url).end('\x00\x01\r\n\r\n'))).toMatch(/^HTTP\/1.1 400/);
  expect((await fetch(url)).status).toBe(200);
});

test('says which port is taken', async () => {
  const port = Number(new URL((await site()).url).port);
  await expect(httpNode({ listen: { port } })).rejects.toThrow(`Cannot listen on 127.0.0.1:${port} (EADDRINUSE)`);
});

test("the manual's example relays a request", async () => {
  const peer = await httpPeer(({ form }) => JSON.stringify({ rate: form.currency === 'EUR' ? 1.2 : 0 }));
  const example = await importDocExample('http.md', 'rates');
  const { url, container } = await httpNode({ listen: { port: 0 } });
  container.services.deploy({ name: 'rates', definition: readDefinition('rates', example), config: { url: peer.url } });
  expect(await (await fetch(`${url}/rate?currency=EUR`)).json()).toEqual({ rate: 1.2 });
});

test("the manual's defaults are the code's", () => {
  const { client, server } = HttpAdaptor.config.parse({});
  for (const [half, limits] of Object.entries({ client, server })) {
    for (const [key, value] of Object.entries(limits)) {
      const shown = /timeout/i.test(key) ? formatDuration(value) : value;
      expect(docPage('http.md')).toMatch(new RegExp(`\`${half}.${key}\` +\\| ${shown} `));
    }
  }
});
