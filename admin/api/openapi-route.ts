import { route, type Route } from './route.js';
import { anyMap } from './schemas/common.js';

/** `served` is asked for each request, so it can include this route. */
export function openApiRoute(served: () => readonly Route[]): Route {
  return route({
    method: 'GET',
    path: '/openapi.json',
    summary: 'Describe this API, with the routes and commands that are deployed now',
    role: 'viewer',
    reply: anyMap,
    handle: async ({ node }) => (await import('./openapi.js')).describeApi(served(), node.container),
  });
}
