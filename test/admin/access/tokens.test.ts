import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { z } from 'zod';
import { ACCESS_LIMITS } from '../../../admin/access/limits.js';
import { readToken } from '../../../admin/api/access.js';
import { route } from '../../../admin/api/route.js';
import { StoreFullError } from '../../../container/store/errors.js';
import { openApi, remove, scratch, type Rig } from './rig.js';

const peek = route({
  method: 'POST',
  path: '/peek',
  summary: 'Give the newest audit entry',
  role: 'admin',
  reply: z.unknown(),
  handle: async ({ access }) => (await access.audit.page({ limit: 1 })).entries[0],
});

let data: string;
let rig: Rig;
beforeEach(async () => void (rig = await openApi((data = scratch()), [peek])));
afterEach(async () => {
  await rig.close();
  jest.restoreAllMocks();
  remove(data);
});

const restart = async () => void (rig = await rig.close().then(() => openApi(data)));
const status = async (bearer: string) => (await rig.call(bearer, 'GET', '/whoami')).status;
const login = (body: object) => rig.call(undefined, 'POST', '/login', body);
const audit = async () => (await rig.call(rig.admin, 'GET', '/audit')).body.entries;
const later = (ms: number) => jest.spyOn(rig.node.clock, 'wall').mockReturnValue(Date.now() + ms + 1000);

test('a token is stored only as a hash, outlives a restart, and takes its sessions and links with it', async () => {
  const { token } = (await rig.call(rig.admin, 'POST', '/tokens', { name: 'noc', role: 'operator' })).body;
  expect((await rig.call(rig.admin, 'POST', '/tokens', { name: 'noc', role: 'admin' })).status).toBe(409);
  await restart();
  const { session } = (await login({ token })).body;
  const { code } = (await rig.call(token, 'POST', '/login-links')).body;
  expect((await rig.call(session, 'GET', '/whoami')).body).toMatchObject({
    name: 'noc',
    role: 'operator',
    demo: false,
  });
  for (const file of readdirSync(data)) expect(readFileSync(join(data, file)).includes(token)).toBe(false);
  await rig.call(rig.admin, 'DELETE', '/tokens/noc');
  expect([await status(token), await status(session), (await login({ code })).status]).toEqual([401, 401, 401]);
  await restart();
  expect(await status(token)).toBe(401);
});

test('revoking admin puts a fresh token in the file', async () => {
  expect((await rig.call(rig.admin, 'DELETE', '/tokens/admin')).body).toEqual({ name: 'admin', replaced: true });
  expect([await status(rig.admin), await status(readToken(data))]).toEqual([401, 200]);
});

test('a link works once, and a session cannot renew itself', async () => {
  const { code } = (await rig.call(rig.admin, 'POST', '/login-links')).body;
  expect(await status(code)).toBe(401);
  const { session } = (await login({ code })).body;
  expect((await login({ code })).status).toBe(401);
  expect((await login({ token: session })).status).toBe(401);
  expect((await rig.call(session, 'POST', '/login-links')).status).toBe(403);
  await rig.call(session, 'POST', '/logout');
  expect([await status(session), await status(rig.admin)]).toEqual([401, 200]);
});

test('links, sessions and tokens expire', async () => {
  const { token } = (await rig.call(rig.admin, 'POST', '/tokens', { name: 'a', role: 'viewer', expiresIn: '1d' })).body;
  const { code } = (await rig.call(token, 'POST', '/login-links')).body;
  const { session } = (await login({ token })).body;
  later(ACCESS_LIMITS.codeMs);
  expect([(await login({ code })).status, await status(session)]).toEqual([401, 200]);
  later(ACCESS_LIMITS.sessionMs);
  expect([await status(session), await status(token)]).toEqual([401, 200]);
  later(86_400_000);
  expect(await status(token)).toBe(401);
});

test('wrong tokens are slowed and then turned away, while a right one is served', async () => {
  const wrong = Array.from({ length: 20 }, () => status('wrong'));
  await Promise.any(wrong.map(async (each) => expect(await each).toBe(429)));
  expect(await status(rig.admin)).toBe(200);
  expect(new Set(await Promise.all(wrong))).toEqual(new Set([401, 429]));
}, 20_000);

test('a change is in the audit log before it is made, and so are refusals and logins', async () => {
  const { body: during } = await rig.call(rig.admin, 'POST', '/peek');
  expect([during.path, during.status]).toEqual(['/api/v1/peek', undefined]);
  const token = await rig.token('guest', 'viewer');
  await login({ token });
  await login({ token: 'not-this-one' });
  await rig.call(token, 'DELETE', '/tokens/admin');
  await restart();
  const entries = await audit();
  expect(entries).toMatchObject([
    { who: 'guest', status: 403, method: 'DELETE', error: expect.stringContaining('role admin') },
    { who: 'anonymous', status: 401, path: '/api/v1/login' },
    { who: 'guest', status: 200, path: '/api/v1/login', from: '127.0.0.1' },
    { who: 'admin', status: 200, id: during.id },
  ]);
  expect(JSON.stringify(entries)).not.toMatch(new RegExp(`${token}|not-this-one`));
});

test('the audit log keeps settings, and of a bundle only its size and digest', async () => {
  const config = { listen: { port: 0 }, pasword: 'hunter-1' };
  await rig.call(rig.admin, 'POST', '/adaptors', {
    name: 'web',
    type: 'http',
    config,
    set: ['listen.port=0', 'hunter-2'],
  });
  await rig.call(rig.admin, 'POST', '/services', { bundle: 'hunter-3', set: ['a=hunter-4'] });
  const entries = await audit();
  expect(entries.map((each: any) => each.request.body)).toEqual([
    { bundle: { bytes: 8, sha256: expect.any(String) }, set: ['a=********'] },
    { name: 'web', type: 'http', config: { ...config, pasword: '********' }, set: ['listen.port=0', '********'] },
  ]);
  expect(JSON.stringify(entries)).not.toContain('hunter');
});

test('with a full store an operator still logs in and revokes, for good, but makes no unrecorded change', async () => {
  const token = await rig.token('leaked', 'admin');
  jest.spyOn(rig.node.container.store, 'commit').mockRejectedValue(new StoreFullError('no room'));
  const { session } = (await login({ token: rig.admin })).body;
  expect((await rig.call(session, 'POST', '/peek')).status).toBe(507);
  expect((await rig.call(session, 'DELETE', '/tokens/leaked')).status).toBe(200);
  expect(await status(token)).toBe(401);
  await restart();
  expect(await status(token)).toBe(401);
});
