import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { NotFoundError, TsleeError, UnavailableError } from '../../base/errors.js';
import { pathText, type Path } from '../descriptor/plain.js';
import { explainFailure } from '../node/activation-failure.js';
import type { Node } from '../node/node.js';
import { bears } from './access.js';
import { errorReply, tooLarge } from './errors.js';
import { API_LIMITS, API_PREFIX, type Download, type Route } from './route.js';

const HEALTH = '/healthz';

export interface ApiServer {
  /** Where it listens, as `host:port`. */
  readonly address: string;
  /** How a program on this machine reaches it. */
  readonly url: string;
  close(): Promise<void>;
}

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
function mount(scope: FastifyInstance, route: Route, node: Node): void {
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
    url: API_PREFIX + route.path,
    bodyLimit,
    async handler(request, reply) {
      node.checkServing(route.method !== 'GET');
      const result = await route.handle({
        node,
        params: parsed('params', route.params, request.params),
        query: parsed('query', route.query, request.query),
        body: bodyOf(request),
      });
      if (route.reply !== 'stream') return route.reply.parse(result);
      const { contentType, chunks } = result as Download;
      return reply.type(contentType).send(Readable.from(chunks, { objectMode: false }));
    },
  });
}

/** Serves the routes at the node's `admin.listen`. Throws `UnavailableError` if it cannot listen there. */
export async function serveApi(node: Node, routes: readonly Route[], token: string): Promise<ApiServer> {
  const refuse = (err: unknown, request: FastifyRequest, reply: FastifyReply): void => {
    const { status, body } = errorReply(err, node.secrets, request.routeOptions.bodyLimit);
    if (status === 500) node.log.error({ err, route: request.routeOptions.url }, 'an API request failed');
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    // Closing while the client still sends would lose this reply. The rest of the body is read and dropped.
    if (status === 413) reply.removeHeader('connection');
    void reply.code(status).type('application/json').send(body);
  };
  const app = fastify({
    forceCloseConnections: true,
    requestTimeout: API_LIMITS.requestMs,
    routerOptions: { maxParamLength: API_LIMITS.paramLength },
    frameworkErrors: refuse,
  });
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(({ method, url }) => {
    throw new NotFoundError(`There is no route ${method} ${url.split('?')[0]}.`);
  });
  // Before the body is read, so that a stranger cannot make the node hold one.
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    if (request.routeOptions.url === HEALTH || bears(request.headers.authorization, token)) return done();
    done(new TsleeError('unauthorized', "The token is missing or wrong. It is in the data folder's 'admin-token'."));
  });
  app.get(HEALTH, () => ({ status: 'ok' }));
  for (const route of routes) void app.register((scope, _options, done) => (mount(scope, route, node), done()));

  const { host, port } = node.settings.admin.listen;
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
  return { address: at(bound.address), url: `http://${at(reachable)}`, close: () => app.close() };
}
