import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import { z } from 'zod';
import { route } from '../../../admin/api/route.js';
import { openApi, remove, scratch, type Rig } from './rig.js';

const OPEN = /^\/(api\/v1\/login|healthz|readyz|console\/[\w.]+)?$/;
const ROLES = ['viewer', 'operator', 'admin'] as const;

const declared = route({
  method: 'POST',
  path: '/declared/:service',
  summary: 'Dispatch',
  role: 'viewer',
  authorize: ({ params }) => ({ role: 'operator', service: params['service'], summary: 'Send', changes: false }),
  reply: z.string(),
  handle: ({ caller }) => caller.name,
});

const data = scratch();
let rig: Rig;
const tokens: Record<string, string> = {};
beforeAll(async () => {
  rig = await openApi(data, [declared]);
  for (const role of ROLES) tokens[role] = await rig.token(`a-${role}`, role);
  tokens['service'] = await rig.token('app', 'admin', { service: 'sms' });
});
afterAll(() => rig.close().then(() => remove(data)));

test('no registered route answers without a token, above its role, or to the token of a service', async () => {
  const guarded = rig.api.registered.filter(({ url }) => !OPEN.test(url));
  expect(guarded.length).toBeGreaterThan(60);
  for (const { method, url, route: declaration } of guarded) {
    const check = async (who: string, expected: unknown) => {
      const { status } = await rig.send(tokens[who], method, url.replace(/:\w+|\*/g, 'x'));
      expect([who, method, url, status]).toEqual([who, method, url, expected]);
    };
    await check('nobody', 401);
    await check('service', url === '/metrics' ? 200 : 403);
    for (const role of ROLES.slice(0, ROLES.indexOf(declaration!.role))) await check(role, 403);
  }
});

test('traces and the handset need an operator, tokens and the audit log an admin, and a viewer changes nothing', () => {
  for (const { url, method, route: declaration } of rig.api.registered) {
    const { role, authorize } = declaration!;
    if (/^\/api\/v1\/(tokens|audit)/.test(url)) expect([url, role]).toEqual([url, 'admin']);
    const changes = !['GET', 'HEAD'].includes(method) && !authorize && !/\/log(in|out)/.test(url);
    if (changes || /^\/api\/v1\/(trace|handset)/.test(url)) expect([url, role]).not.toEqual([url, 'viewer']);
  }
});

test("a service's token opens that service's routes, up to its role, and cannot log in", async () => {
  const post = (token: string | undefined, service: string) => rig.call(token, 'POST', `/declared/${service}`);
  expect(await post(tokens['service'], 'sms')).toMatchObject({ status: 200, body: 'app' });
  expect((await post(tokens['service'], 'other')).status).toBe(403);
  expect((await post(await rig.token('reader', 'viewer', { service: 'sms' }), 'sms')).status).toBe(403);
  expect((await post(tokens['viewer'], 'sms')).status).toBe(403);
  expect((await post(tokens['operator'], 'sms')).status).toBe(200);
  expect((await rig.call(undefined, 'POST', '/login', { token: tokens['service'] })).status).toBe(403);
});

test.each([
  [{ host: 'localhost:1' }, 200],
  [{ host: '[::1]:1' }, 200],
  [{ host: 'SLEE.test', origin: 'https://slee.test' }, 200],
  [{ origin: 'https://slee.test', 'sec-fetch-site': 'same-origin' }, 200],
  [{ host: 'other.test' }, 403],
  [{ host: 'localhost.other.test' }, 403],
  [{ origin: 'http://other.test' }, 403],
  [{ origin: 'http://127.0.0.1:1' }, 403],
  [{ origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 403],
])('a request with %j gets %d, and the security headers', async (headers, status) => {
  expect(await rig.call(rig.admin, 'GET', '/whoami', undefined, headers)).toMatchObject({
    status,
    headers: { 'content-security-policy': expect.stringMatching(/^default-src 'self';.*frame-ancestors 'none'/) },
  });
});

test('another site may link to an open page, but not fetch it', async () => {
  const from = (dest: string) => ({ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': dest });
  expect((await rig.send(undefined, 'GET', '/healthz', undefined, from('document'))).status).toBe(200);
  expect((await rig.send(undefined, 'GET', '/healthz', undefined, from('empty'))).status).toBe(403);
});

test("a change that succeeds is one line in the node's log, with no body; a refusal, a read and a login are none", async () => {
  const info = jest.spyOn(rig.node.log, 'info');
  const body = { name: 'logged', role: 'viewer' };
  expect((await rig.call(tokens['viewer'], 'POST', '/tokens', body)).status).toBe(403);
  expect((await rig.call(tokens['admin'], 'POST', '/adaptors/absent/activate', {})).status).toBe(404);
  expect((await rig.call(tokens['admin'], 'GET', '/tokens')).status).toBe(200);
  expect((await rig.call(tokens['admin'], 'POST', '/login-links', {})).status).toBe(200);
  expect((await rig.call(tokens['admin'], 'POST', '/tokens', body)).status).toBe(200);
  const [entry] = (await rig.api.access.audit.page({ limit: 1 })).entries;
  expect(info.mock.calls).toEqual([
    [
      { who: 'a-admin', what: entry!.summary, method: 'POST', path: '/api/v1/tokens', auditId: entry!.id },
      'change made',
    ],
  ]);
  info.mockRestore();
});
