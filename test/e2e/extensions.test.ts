import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Validator } from '@seriousme/openapi-schema-validator';
import { request } from 'undici';
import { routes } from '../../admin/api/routes.js';
import { ADAPTOR_PATHS, NODE_PATHS } from '../../container/management/limits.js';
import { docExample } from '../support/docs.js';
import { runTslee, startNode, type NodeProcess } from '../support/node-process.js';

const MORE = `
import { defineConfig, secret } from 'tslee';
export const Settings = defineConfig(z.object({ key: secret().optional() }));
const tree = z.object({ get children() { return z.array(tree); } });
export class More {
  @Route('PUT', '/odd/echo', { summary: 'Echo', body: 'raw', reply: 'raw' })
  echo({ body, contentType }: RouteRequest<undefined, undefined, Buffer>): RawReply { return { body, contentType }; }
  @Command('leak', { summary: 'Leak' })
  leak(): object { return { said: ['it is ' + process.env['KEY_UNDER_TEST']] }; }
  @Route('POST', '/odd/tree', { summary: 'Fail', body: tree, role: 'admin' })
  fail(): void { throw Object.assign(new Error('inner words'), { statusCode: 404 }); }
}`;

const folder = mkdtempSync(join(tmpdir(), 'tslee-extensions-'));
let node: NodeProcess;
let admin: string;

const tslee = (...args: string[]) => runTslee([...args, '--data', node.dataDir]);

async function call(method: string, path: string, body?: unknown, token = admin): Promise<[number, any]> {
  const raw = typeof body === 'string';
  const type = body === undefined ? {} : { 'content-type': raw ? 'text/x-list' : 'application/json' };
  const reply = await request(`http://127.0.0.1:${node.port(8080)}/api/v1${path}`, {
    method,
    headers: { authorization: `Bearer ${token}`, ...type },
    body: raw ? body : JSON.stringify(body),
  });
  const text = await reply.body.text();
  const replied = String(reply.headers['content-type']);
  return [reply.statusCode, replied.includes('json') ? JSON.parse(text) : `${replied}: ${text}`];
}
const status = async (...args: Parameters<typeof call>) => (await call(...args))[0];
const tokenFor = async (name: string, role: string, service?: string) =>
  (await call('POST', '/tokens', { name, role, service }))[1].token as string;

beforeAll(async () => {
  node = await startNode({ env: { KEY_UNDER_TEST: 'opensesame' } });
  admin = readFileSync(join(node.dataDir, 'admin-token'), 'utf8').trim();
  const examples = ['service', 'adaptor'].map((name) => docExample('extending-admin.md', name));
  writeFileSync(join(folder, 'index.ts'), [...examples, MORE].join('\n'));
  writeFileSync(join(folder, 'bundle.yaml'), 'name: barring\nversion: 1.0.0\nmain: index.ts\n');
  expect(await tslee('deploy', folder)).toMatchObject({ code: 0, stderr: '' });
  expect(await status('POST', '/adaptors', { name: 'e1', type: 'trunk' })).toBe(200);
}, 120_000);
afterAll(async () => {
  await node.stop();
  rmSync(folder, { recursive: true });
});

test('a method that does not fit its schemas fails the build', async () => {
  const source = readFileSync(join(folder, 'index.ts'), 'utf8');
  const wrong = `export class Wrong {
    @Command('a', { summary: 'A', input: entry }) a(input: { days: string }): unknown { return input; }
    @Route('GET', '/b', { summary: 'B', reply: entry }) b(): number { return 1; }
  }`;
  writeFileSync(join(folder, 'index.ts'), `${source}\n${wrong}`);
  const { code, stderr } = await tslee('deploy', folder);
  expect([code, stderr.match(/TS1241/g)?.length]).toEqual([1, 2]);
  expect(stderr).toContain("Type 'number' is not assignable to type 'string'");
  expect(stderr).toContain("Type 'number' is not assignable to type 'Awaitable<");
}, 60_000);

test('the command line lists and runs commands', async () => {
  expect((await tslee('service', 'run', 'barring')).stdout).toMatch(/^bar add +msisdn=… \[days=…\] +operator +Bar a/m);
  const added = await tslee('service', 'run', 'barring', 'bar', 'add', 'msisdn=+007', 'days=7', '--json');
  expect(JSON.parse(added.stdout)).toEqual({ result: { msisdn: '+007', days: 7 } });
  expect(await call('GET', '/barred/%2B007')).toEqual([200, { msisdn: '+007', days: 7 }]);
  expect((await tslee('service', 'status', 'barring')).stdout).toMatch(/^barred +1$/m);
  expect((await tslee('adaptor', 'run', 'e1', 'block', 'circuits=1,2')).stdout).toBe('Done.\n');
  expect(await call('GET', '/adaptors/e1/blocked')).toEqual([200, [1, 2]]);
}, 60_000);

test('the shipped services have a command, a status and a route', async () => {
  const match = async (dialled: string) =>
    (await call('POST', '/services/ussd-gateway/commands/match', { dialled }))[1];
  expect((await match('*150*2#')).result).toMatchObject({ matched: true, rule: '*150#', inputs: ['2'] });
  expect((await match('*98765#')).result).toMatchObject({ matched: false });
  expect((await call('GET', '/services/ussd-gateway/status'))[1].facts.rules).toBeGreaterThan(0);
  const topUp = (msisdn: string, amount: number) => call('POST', `/accounts/${msisdn}/top-up`, { amount });
  await Promise.all([topUp('447700900002', 10), topUp('447700900002', 15)]);
  expect(await topUp('447700900002', 500)).toEqual([200, { msisdn: '447700900002', balance: 600 }]);
  expect([(await topUp('1', 5))[0], (await topUp('447700900002', -5))[0]]).toEqual([404, 400]);
});

test('raw bodies and replies pass as they are, and a fault is a plain 500', async () => {
  expect(await call('POST', '/barred', '1\n2\n')).toEqual([201, 'text/csv: added\n2\n']);
  expect(await call('PUT', '/odd/echo', 'é')).toEqual([200, 'text/x-list: é']);
  expect(await status('POST', '/odd/tree', 'not JSON')).toBe(400);
  const [code, { error }] = await call('POST', '/odd/tree', { children: [] });
  expect([code, error.code, error.message.includes('inner')]).toEqual([500, 'internal', false]);
});

test("a command's result has the node's secrets masked", async () => {
  const config = { key: '${KEY_UNDER_TEST}' };
  expect(await status('PATCH', '/services/barring', { config })).toBe(200);
  const [code, { result }] = await call('POST', '/services/barring/commands/leak');
  expect([code, result.said[0]]).toEqual([200, expect.stringMatching(/^it is (?!opensesame)/)]);
});

test('each needs its role, and a token limited to a service opens only its routes', async () => {
  const [viewer, own] = [await tokenFor('looker', 'viewer'), await tokenFor('app', 'operator', 'barring')];
  expect(await status('POST', '/services/ussd-gateway/commands/match', { dialled: '*1#' }, viewer)).toBe(200);
  expect(await status('POST', '/services/barring/commands/bar%20add', { msisdn: '1' }, viewer)).toBe(403);
  expect(await status('POST', '/barred', '3', viewer)).toBe(403);
  expect(await status('POST', '/barred', '3', own)).toBe(201);
  expect(await status('GET', '/barred/3', undefined, own)).toBe(200);
  const others = [
    ...routes.filter(({ access, root, path }) => !access && !root && path !== '/*'),
    { method: 'POST', path: '/odd/tree' },
    { method: 'POST', path: '/accounts/447700900002/top-up' },
    { method: 'GET', path: '/adaptors/e1/blocked' },
    { method: 'POST', path: '/services/barring/commands/bar%20add' },
  ];
  for (const { method, path } of others) {
    expect([path, await status(method, path.replace(/:\w+/g, 'barring'), undefined, own)]).toEqual([path, 403]);
  }
});

test('commands are audited, and routes if they say so', async () => {
  const paths = (await call('GET', '/audit?limit=200'))[1].entries.map(({ path }: any) => path);
  expect(paths).toEqual(expect.arrayContaining(['/api/v1/adaptors/e1/commands/block', '/api/v1/barred']));
  expect(paths).not.toContain('/api/v1/odd/echo');
});

test('the OpenAPI document is valid, and lists every route', async () => {
  const [, document] = await call('GET', '/openapi.json');
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(() => validator.resolveRefs()).not.toThrow();
  for (const { method, path, root, role, access, authorize } of routes.filter(({ path }) => !path.includes('*'))) {
    const operation = document.paths[(root ? '' : '/api/v1') + path.replace(/:(\w+)/g, '{$1}')]?.[method.toLowerCase()];
    expect([path, operation?.responses[401]]).toEqual([path, expect.anything()]);
    expect(operation['x-role']).toBe(access || authorize ? undefined : role);
  }
  expect(document.paths).toMatchObject({
    '/api/v1/barred/{msisdn}': { get: { 'x-service': 'barring', parameters: [{ name: 'msisdn', in: 'path' }] } },
    '/api/v1/odd/tree': { post: { 'x-role': 'admin', requestBody: { required: true } } },
    '/api/v1/adaptors/e1/blocked': { get: { 'x-role': 'viewer' } },
    '/api/v1/services/barring/commands/bar%20add': { post: { 'x-role': 'operator' } },
  });
});

test("every path of the node's is kept from services and adaptors", () => {
  const steps = routes.filter(({ root, path }) => !root && path !== '/*').map(({ path }) => path.split('/').slice(1));
  expect(steps.map(([first]) => first!).filter((first) => !NODE_PATHS.includes(first))).toEqual([]);
  const below = steps.flatMap(([first, , third]) => (first === 'adaptors' && third) || []);
  expect(below.filter((step) => !ADAPTOR_PATHS.includes(step))).toEqual([]);
});

test('they answer 503 while inactive, and go with the service', async () => {
  await call('POST', '/adaptors/e1/deactivate');
  await call('POST', '/services/barring/deactivate');
  expect(await status('GET', '/adaptors/e1/blocked')).toBe(503);
  expect(await status('GET', '/barred/3')).toBe(503);
  expect(await status('POST', '/services/barring/commands/bar%20add', { msisdn: '1' })).toBe(503);
  await call('DELETE', '/adaptors/e1');
  expect(await status('DELETE', '/services/barring')).toBe(200);
  expect(await status('POST', '/barred', '1')).toBe(404);
});
