import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { request } from 'undici';
import { STATUS_BY_CODE } from '../../../admin/api/errors.js';
import { API_LIMITS } from '../../../admin/api/route.js';
import { routes } from '../../../admin/api/routes.js';
import { docPage } from '../../support/docs.js';
import { runTslee, startNode, type NodeProcess } from '../../support/node-process.js';

let node: NodeProcess;
let url: string;
let token: string;
beforeAll(async () => {
  node = await startNode({ set: ['log.level=debug'] });
  url = `http://127.0.0.1:${node.port(8080)}`;
  token = readFileSync(join(node.dataDir, 'admin-token'), 'utf8').trim();
});
afterAll(() => node.stop());

async function call(method: string, path: string, body?: string, bearer: string | null = token) {
  const headers = {
    ...(bearer && { authorization: `Bearer ${bearer}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const reply = await request(url + path, { method, headers, body });
  return [reply.statusCode, (await reply.body.json()) as any];
}

const error = (code: string) => ({ error: expect.objectContaining({ code, message: expect.any(String) }) });

test('/healthz answers without the token, which only its owner can read', async () => {
  expect(await call('GET', '/healthz', undefined, null)).toEqual([200, { status: 'ok' }]);
  expect(await call('GET', '/api/v1/node', undefined, token.slice(1))).toEqual([401, error('unauthorized')]);
  expect(statSync(join(node.dataDir, 'admin-token')).mode & 0o777).toBe(0o600);
  expect(node.stdout + node.stderr).not.toContain(token);
});

test('every refusal has one shape', async () => {
  const patch = (body: string) => call('PATCH', '/api/v1/services/demo-echo', body);
  expect(await call('GET', '/api/v1/nothing')).toEqual([404, error('not-found')]);
  expect(await call('GET', '/api/v1/services/%zz')).toEqual([400, error('bad-request')]);
  expect(await call('GET', '/api/v1/services/constructor')).toEqual([404, error('not-found')]);
  expect(await call('DELETE', '/api/v1/adaptors/ss7')).toEqual([409, error('state')]);
  expect(await patch('{')).toEqual([400, error('bad-request')]);
  expect(await patch('{"priority":"high"}')).toEqual([400, error('bad-request')]);
  expect(await patch(`{"config":{"a":${'['.repeat(5000)}${']'.repeat(5000)}}}`)).toEqual([400, error('bad-request')]);
  expect(await patch(' '.repeat(API_LIMITS.bodyBytes + 1))).toEqual([413, error('too-large')]);
  expect(await patch('{"set":["a=1"]}')).toMatchObject([
    422,
    { error: { problems: [{ path: 'services.demo-echo.config.a' }] } },
  ]);
});

test('a command finds the node by flags or by the environment, or says why not', async () => {
  const list = (flags: string[], env = {}) => runTslee(['adaptor', 'list', ...flags], { env });
  const listed = { code: 0, stdout: expect.stringMatching(/^ss7 +ss7 +active/m) };
  expect(await list(['--url', `${url}/`, '--token', token])).toMatchObject(listed);
  expect(await list([], { TSLEE_URL: url, TSLEE_TOKEN: token })).toMatchObject(listed);
  expect(await list([], { TSLEE_DATA: node.dataDir })).toMatchObject(listed);
  for (const [flags, message] of [
    [['--data', join(node.dataDir, 'none')], /^No node is running on the data folder/],
    [['--url', url], /needs --token/],
    [['--url', url, '--token', 'wrong'], /token is missing or wrong/],
    [['--url', 'localhost:8080'], /such as http/],
  ] as const) {
    expect(await list([...flags])).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  }
});

test('the manual has every route, with its role, and every error code', () => {
  const page = docPage('api.md').replace(/ +/g, ' ');
  for (const { method, path, role, access } of routes.filter((each) => !each.root && each.path !== '/*'))
    expect(page).toContain(`| \`${method} ${path}\` | ${access === 'open' ? 'none' : role} |`);
  for (const [code, status] of Object.entries(STATUS_BY_CODE))
    expect(page).toMatch(new RegExp(`\\| ${status} \\|[^|]*\`${code}\``));
  expect(page).toContain(`${API_LIMITS.bodyBytes / 2 ** 20} MiB`);
});
