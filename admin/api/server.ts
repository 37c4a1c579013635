import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { z } from 'zod';
import { TsleeError, UnavailableError } from '../../base/errors.js';
import { Access } from '../access/access.js';
import { Gate, noRoute } from '../access/gate.js';
import { SECURITY_HEADERS, Site } from '../access/site.js';
import { loadTls } from '../access/tls.js';
import { pathText, type Path } from '../descriptor/plain.js';
import { explainFailure } from '../node/activation-failure.js';
import type { Node } from '../node/node.js';
import type { NodeAddress } from './access.js';
import { errorReply, tooLarge } from './errors.js';
import { API_LIMITS, API_PREFIX, route, type Download, type Route } from './route.js';

const health = route({
  method: 'GET',
  path: '/healthz',
  summary: 'Say that the process is alive',
  role: 'viewer',
  root: true,
  access: 'open',
  reply: z.object({ status: z.literal('ok') }),
  handle: () => ({ status: 'ok' as const }),
});

export interface ApiServer extends NodeAddress {
  /** Where it listens, as `host:port`. */
  readonly address: string;
  readonly access: Access;
  /** All that the router holds, with what was declared of each. */
  readonly registered: readonly { readonly method: string; readonly url: string; readonly route?: Route }[];
  close(): Promise<void>;
}

const declared = (config: unknown): Route | undefined => (config as { route?: Route } | undefined)?.route;
const gates = new WeakMap<FastifyRequest, Gate>();

function parsed(part: string, schema: z.ZodType | undefined, value: unknown): unknown {
  const result = schema?.safeParse(value ?? {});
  if (!result?.error) return result?.data;
  const issues = result.error.issues.slice(0, 20);
  const lines = issues.map(({ path, message }) => `${pathText([part, ...(path as Path)])}: ${message}`);
  throw new TsleeError('bad-request', lines.join('\n'));
}

async function* limited(source: Readable, maxBytes: number): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > maxBytes) throw tooLarge(maxBytes);
    yield chunk;
  }
}

/** Each route has a scope of its own, since a scope decides how bodies are read. */
function mount(scope: FastifyInstance, route: Route, node: Node, access: Access): void {
  const { body: schema, maxBodyBytes: bodyLimit = API_LIMITS.bodyBytes } = route;
  if (typeof schema === 'string') scope.removeAllContentTypeParsers();
  if (schema === 'bytes') scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_, bytes, done) => done(null, bytes));
  if (schema === 'stream') scope.addContentTypeParser('*', (_, _payload, done) => done(null));
  const bodyOf = ({ body, raw }: FastifyRequest): unknown => {
    if (schema === 'stream') return Readable.from(limited(raw, bodyLimit), { objectMode: false });
    return schema === 'bytes' ? (body ?? Buffer.alloc(0)) : parsed('body', schema, body);
  };
  scope.route({
    method: route.method,
    url: route.root ? route.path : API_PREFIX + route.path,
    bodyLimit,
    config: { route },
    async handler(request, reply) {
      if (!route.root) node.checkServing(route.method !== 'GET');
      const gate = gates.get(request)!;
      const input = {
        params: parsed('params', route.params, request.params),
        query: parsed('query', route.query, request.query),
        body: bodyOf(request),
      };
      await gate.proceed();
      const result = await route.handle({
        node,
        access,
        caller: gate.caller,
        contentType: request.headers['content-type'],
        ...input,
      });
      if (route.reply !== 'stream') {
        await gate.change?.finish(200, { result });
        return route.reply.parse(result);
      }
      const { contentType, chunks, status = 200, headers = {} } = result as Download;
      await gate.change?.finish(status, {});
      reply.code(status).headers(headers).type(contentType);
      return reply.send(Readable.from(chunks, { objectMode: false }));
    },
  });
}

async function refuse(node: Node, err: unknown, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const { status, body } = errorReply(err, node.secrets, request.routeOptions.bodyLimit);
  if (status === 500) node.log.error({ err, route: request.routeOptions.url }, 'an API request failed');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 429) reply.header('retry-after', '5');
  // Closing while the client still sends would lose this reply. The rest of the body is read and dropped.
  if (status === 413) reply.removeHeader('connection');
  // A flood that is turned away must cost no writes.
  if (status !== 429) await gates.get(request)?.change?.finish(status, { error: body.error.message });
  await reply.code(status).headers(SECURITY_HEADERS).type('application/json').send(body);
}

/**
 * Serves the routes at the node's `admin.listen`. Throws `UnavailableError` if it cannot listen there.
 * `data` is the data folder, and `folder` the descriptor's.
 */
export async function serveApi(
  node: Node,
  routes: readonly Route[],
  { data, folder }: { data: string; folder: string },
): Promise<ApiServer> {
  const { admin } = node.settings;
  const tls = admin.tls && loadTls(admin.tls, folder);
  const site = new Site(admin.hosts ?? [], admin.listen.host, tls?.leaf);
  const access = await Access.open(node, data);
  const app = fastify({
    https: tls ? { cert: tls.cert, key: tls.key } : null,
    forceCloseConnections: true,
    requestTimeout: API_LIMITS.requestMs,
    routerOptions: { maxParamLength: API_LIMITS.paramLength },
    frameworkErrors: (err, request, reply) => void refuse(node, err, request, reply),
  }) as unknown as FastifyInstance;
  const registered: ApiServer['registered'][number][] = [];
  app.addHook('onRoute', ({ method, url, config }) => {
    registered.push({ method: String(method), url, route: declared(config) });
  });
  app.addHook('onClose', () => access.close());
  app.setErrorHandler((err, request, reply) => refuse(node, err, request, reply));
  app.setNotFoundHandler((request) => {
    throw noRoute(request);
  });
  // Before the body is read, so that a stranger cannot make the node hold one.
  app.addHook('onRequest', (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    const gate = new Gate(node, access, declared(request.routeOptions.config), request);
    gates.set(request, gate);
    return gate.admit(site);
  });
  for (const each of [health, ...routes]) {
    void app.register((scope, _options, done) => (mount(scope, each, node, access), done()));
  }

  const { host, port } = admin.listen;
  await app.ready();
  try {
    await app.listen({ host, port: port === 0 ? 0 : port + node.container.portOffset });
  } catch (cause) {
    await app.close();
    throw new UnavailableError(`admin: ${explainFailure('admin.listen', cause)}`, { cause });
  }
  const bound = app.server.address() as AddressInfo;
  const at = (ip: string): string => `${ip.includes(':') ? `[${ip}]` : ip}:${bound.port}`;
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[bound.address] ?? bound.address;
  const address = at(bound.address);
  if (!tls && !/^(127\.|::1$|::ffff:127\.)/.test(bound.address)) {
    node.log.warn(
      { address },
      'the admin API listens beyond loopback without TLS, so tokens travel in the clear; set admin.tls',
    );
  }
  const url = `${tls ? 'https' : 'http'}://${at(reachable)}`;
  return { address, url, certificate: tls?.leaf.toString(), access, registered, close: () => app.close() };
}
