import { z } from 'zod';
import { NotFoundError } from '../../base/errors.js';
import { findRoute } from '../../container/management/find-route.js';
import type { FoundRoute } from '../../container/management/offer.js';
import { confirmAllowed } from './command-routes.js';
import { API_PREFIX, route, type Route } from './route.js';
import { anyMap } from './schemas/common.js';

const serviceOf = ({ offer: { owner } }: FoundRoute): string | undefined =>
  owner.kind === 'service' ? owner.name : undefined;

function dispatcher(method: Route['method']): Route {
  return route({
    method,
    path: '/*',
    summary: 'Call a route that a service or an adaptor declares',
    role: 'viewer',
    authorize({ node, params }) {
      // Until it has started, a route that is missing may only be late.
      if (node.state === 'starting') node.checkServing(false);
      const found = findRoute(node.container, method, params['*'] ?? '');
      if (!found) return undefined;
      const { role, summary, audit = false, body } = found.route;
      return { role, summary, service: serviceOf(found), changes: audit, body: body === 'raw' ? undefined : body };
    },
    params: z.object({ '*': z.string() }),
    query: anyMap,
    body: method === 'GET' ? undefined : 'bytes',
    reply: 'stream',
    async handle({ node, caller, params: { '*': path }, query, body = Buffer.alloc(0), contentType }) {
      const found = findRoute(node.container, method, path);
      if (!found) throw new NotFoundError(`There is no route ${method} ${API_PREFIX}/${path}.`);
      confirmAllowed(caller, found.route.role, serviceOf(found));
      const answer = await found.offer.serve(found, { query, body, contentType });
      return { status: answer.status, contentType: answer.contentType, chunks: [answer.body] };
    },
  });
}

/** They take what no route of the node's does, since routes cannot be added to a server that is listening. */
export const declaredRoutes: readonly Route[] = (['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const).map(dispatcher);
