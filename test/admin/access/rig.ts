import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { request } from 'undici';
import { readToken } from '../../../admin/api/access.js';
import type { Route } from '../../../admin/api/route.js';
import { routes } from '../../../admin/api/routes.js';
import { serveApi } from '../../../admin/api/server.js';
import { parseDescriptor } from '../../../admin/descriptor/parse.js';
import { Node } from '../../../admin/node/node.js';

export const scratch = () => mkdtempSync(join(tmpdir(), 'tslee-access-'));
export const remove = (folder: string) => rmSync(folder, { recursive: true, force: true });

/** An empty node in this process, with every real route. */
export async function openApi(data: string, extra: Route[] = []) {
  const document = parseDescriptor('admin: { hosts: [slee.test] }', 'node.yaml');
  const node = await Node.open(document, {
    env: {},
    portOffset: 0,
    stream: { write: () => true } as any,
    data,
    set: [],
  });
  const api = await serveApi(node, [...routes, ...extra], { data, folder: data });
  await node.start();
  const admin = readToken(data);
  async function send(bearer: string | undefined, method: string, url: string, body?: unknown, more = {}) {
    const headers = {
      ...(bearer && { authorization: `Bearer ${bearer}` }),
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...more,
    };
    const reply = await request(api.url + url, { method, headers, body: JSON.stringify(body) });
    const text = await reply.body.text();
    return { status: reply.statusCode, headers: reply.headers, body: /^[[{]/.test(text) ? JSON.parse(text) : text };
  }
  const call: typeof send = (bearer, method, path, ...rest) => send(bearer, method, `/api/v1${path}`, ...rest);
  return {
    node,
    api,
    admin,
    send,
    call,
    token: async (name: string, role: 'viewer' | 'operator' | 'admin', more = {}) =>
      (await api.access.tokens.create({ name, role, ...more })).token,
    close: () => api.close().then(() => node.close()),
  };
}

export type Rig = Awaited<ReturnType<typeof openApi>>;
