import { getEventListeners } from 'node:events';
import type { ServerResponse } from 'node:http';
import { inspect } from 'node:util';
import { expect, test } from '@jest/globals';
import { DecodeError, EncodeError, LimitError, TimeoutError, UnavailableError } from 'tslee';
import { httpPeer, until } from '../../support/http-peer.js';
import { httpNode } from './rig.js';

const failure = (promise: Promise<unknown>) => promise.catch((error) => error);

test('sends forms, JSON, text and nothing, over connections that it keeps', async () => {
  const { http, clock } = await httpNode({ client: { maxConnections: 1 } });
  const peer = await httpPeer(() => '{"a":1}');
  const { signal } = new AbortController();
  const response = await http.request({ url: `${peer.url}/a?b=c`, form: { text: '1*я &+' }, signal });
  await http.request({ url: peer.url, method: 'put', json: { a: null }, headers: { 'Content-Length': '1' } });
  await http.request({ url: peer.url, body: '<a/>', headers: { 'Content-Type': 'text/xml' } });
  await http.request({ url: peer.url.replace('//', '//me:p%40ss@') });
  expect([response.status, response.ok, response.json()]).toEqual([200, true, { a: 1 }]);
  expect(peer.seen).toMatchObject([
    { method: 'POST', url: '/a?b=c', form: { text: '1*я &+' } },
    { method: 'PUT', body: '{"a":null}', headers: { 'content-type': 'application/json' } },
    { method: 'POST', body: '<a/>', headers: { 'content-type': 'text/xml' } },
    { method: 'GET', headers: { authorization: `Basic ${btoa('me:p@ss')}` } },
  ]);
  expect([peer.connections, clock.timerCount, getEventListeners(signal, 'abort')]).toEqual([1, 0, []]);
});

test('gives a redirect back, unfollowed', async () => {
  const { http } = await httpNode();
  const peer = await httpPeer((_, response) => response.writeHead(302, { location: '/other' }).end());
  expect(await http.request({ url: peer.url })).toMatchObject({
    status: 302,
    ok: false,
    headers: { location: '/other' },
  });
  expect(peer.seen).toHaveLength(1);
});

test.each([
  ['text/plain', Buffer.from('é€')],
  ['text/plain; charset=iso-8859-1', Buffer.from('\ufeffé€')],
  ['text/plain', Buffer.from('\ufeffé€', 'utf16le')],
  ['text/plain', Buffer.from('\ufeffé€', 'utf16le').swap16()],
  ['text/plain;Charset="Windows-1252"', Buffer.from([0xe9, 0x80])],
])('reads text sent as %s (%#)', async (type, body) => {
  const { http } = await httpNode();
  const peer = await httpPeer((_, response) => response.setHeader('content-type', type).end(body));
  expect((await http.request({ url: peer.url })).text()).toBe('é€');
});

test('does not guess at text that is not in its charset', async () => {
  const { http } = await httpNode();
  const peer = await httpPeer((_, response) => response.end(Buffer.from([0xe9, 0x41])));
  const response = await http.request({ url: peer.url });
  expect(() => response.text()).toThrow(DecodeError);
});

test('has one deadline for the queue and a body that never ends', async () => {
  const { http, clock } = await httpNode({ client: { maxConnections: 1 } });
  const peer = await httpPeer((_, response) => response.write('CON'));
  const [sent, queued] = [2000, 1000].map((timeout) => failure(http.request({ url: peer.url, timeout })));
  await until(() => peer.seen.length === 1);
  await clock.advance(1000);
  expect(await queued).toBeInstanceOf(TimeoutError);
  await clock.advance(1000);
  expect(await sent).toMatchObject({ code: 'timeout', message: `${peer.url} did not answer within 2s.` });
  expect(peer.seen).toHaveLength(1);
});

test('bounds the queue of each origin, and frees the place of a request given up', async () => {
  const { http } = await httpNode({ client: { maxConnections: 1, maxQueued: 1 } });
  const held: ServerResponse[] = [];
  const slow = await httpPeer(({ url }, response) => (url === '/hold' ? held.push(response) : 'ok'));
  const quick = await httpPeer(() => 'ok');
  const controller = new AbortController();
  const first = http.request({ url: `${slow.url}/hold` });
  const second = failure(http.request({ url: `${slow.url}/never`, signal: controller.signal }));
  await expect(http.request({ url: slow.url })).rejects.toThrow(LimitError);
  expect((await http.request({ url: quick.url })).ok).toBe(true);
  controller.abort('no longer wanted');
  expect(await second).toBe('no longer wanted');
  const third = http.request({ url: `${slow.url}/third` });
  await until(() => held.length === 1);
  held[0]!.end();
  await Promise.all([first, third]);
  expect(slow.seen.map(({ url }) => url)).toEqual(['/hold', '/third']);
});

test('bounds the origins in use, and the size of a response', async () => {
  const { http } = await httpNode({ client: { maxResponseBytes: 100, maxOrigins: 1 } });
  const peer = await httpPeer(({ url }) => 'a'.repeat(Number(url.slice(1))));
  const other = await httpPeer(() => 'ok');
  const fitting = http.request({ url: `${peer.url}/100` });
  await expect(http.request({ url: other.url })).rejects.toThrow(/maxOrigins/);
  expect((await fitting).body).toHaveLength(100);
  await expect(http.request({ url: `${peer.url}/101` })).rejects.toThrow(/maxResponseBytes/);
  await expect(http.request({ url: `${peer.url}/900000` })).rejects.toThrow(LimitError);
});

test('keeps secrets out of its errors', async () => {
  const { http } = await httpNode();
  const peer = await httpPeer((_, response) => response.destroy());
  const url = `${peer.url.replace('//', '//me:hunter2@')}/hunter2?key=hunter2`;
  const errors = await Promise.all([
    failure(http.request({ url, headers: { 'x-key': 'hunter2' } })),
    failure(http.request({ url, headers: { 'x-key': 'hunter2\r\nx: y' } })),
    failure(http.request({ url: url.replace('http', 'ftp') })),
    failure(http.request({ url, json: 'hunter2', body: 'hunter2' })),
  ]);
  expect(errors.map((error) => error.constructor)).toEqual([UnavailableError, EncodeError, EncodeError, EncodeError]);
  expect(inspect(errors, { depth: 9 })).not.toContain('hunter2');
});

test('works while draining, and fails what is left when deactivated', async () => {
  const { http, entity } = await httpNode();
  const peer = await httpPeer(({ url }) => (url === '/' ? 'ok' : undefined));
  entity.drain();
  expect((await http.request({ url: peer.url })).text()).toBe('ok');
  const left = failure(http.request({ url: `${peer.url}/hold` }));
  await until(() => peer.seen.length === 2);
  await entity.deactivate();
  expect(await left).toBeInstanceOf(UnavailableError);
  await expect(http.request({ url: peer.url })).rejects.toThrow(/not active/);
  await entity.activate();
  expect((await http.request({ url: peer.url })).ok).toBe(true);
});
