import { adaptorRoutes } from './adaptor-routes.js';
import { nodeRoutes } from './node-routes.js';
import { profileRoutes } from './profile-routes.js';
import type { Route } from './route.js';
import { serviceRoutes } from './service-routes.js';

/** Every route of the API. */
export const routes: readonly Route[] = [...nodeRoutes, ...adaptorRoutes, ...serviceRoutes, ...profileRoutes];
