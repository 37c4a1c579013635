import { z } from 'zod';
import { LogLevels } from '../../container/facilities/tracer.js';
import { entryName, logLevel } from '../descriptor/node-schema.js';
import { inputJsonSchema } from '../descriptor/shape.js';
import { adaptorCondition } from '../monitoring/adaptor-condition.js';
import * as changes from '../node/adaptor-changes.js';
import type { Node } from '../node/node.js';
import { sourceOf } from '../node/plan.js';
import { route, type Route } from './route.js';
import { anyMap, deadline, edit, named } from './schemas/common.js';
import { adaptorState, peer } from './schemas/monitoring.js';

const adaptor = z.object({
  name: z.string(),
  type: z.string().optional(),
  state: adaptorState,
  active: z.boolean().describe('Whether it is wanted active'),
  failure: z.string().optional(),
  service: z.string().optional().describe('The service whose bundle declares it'),
  restsOn: z.array(z.string()),
  activities: z.int(),
  listening: z.record(z.string(), z.string()),
  peers: z.array(peer),
  counters: z.record(z.string(), z.number()),
  gauges: z.record(z.string(), z.number()),
  logLevel,
  config: anyMap.describe('With its defaults; references are not expanded, and secrets are masked'),
});
export type AdaptorView = z.output<typeof adaptor>;

const adaptorType = z.object({ type: z.string(), service: z.string().optional(), schema: anyMap });
export type AdaptorTypeView = z.output<typeof adaptorType>;

export function adaptorView(node: Node, name: string): AdaptorView {
  const { configuration, container } = node;
  const entry = configuration.plan.adaptor(name);
  const source = sourceOf(entry.path);
  return {
    ...adaptorCondition(node, name),
    active: entry.active,
    service: entry.owner,
    logLevel: container.part(LogLevels).levelOf(source),
    config: anyMap.safeParse(entry.normalised['config']).data ?? {},
  };
}

async function types({ configuration: { plan, library } }: Node): Promise<AdaptorTypeView[]> {
  const views: AdaptorTypeView[] = [];
  for (const [name, load] of plan.adaptorTypes) {
    const type = await load();
    const suppliers = library.catalog.adaptorTypes.has(name) ? [] : [...plan.services.values()];
    const service = suppliers.find(({ code }) => code?.definition.adaptors.includes(type))?.name;
    views.push({ type: name, service, schema: inputJsonSchema(type.config) });
  }
  return views;
}

function action(
  verb: string,
  summary: string,
  change: (node: Node, name: string, deadlineMs?: number) => Promise<void>,
  query?: typeof deadline,
): Route {
  return route({
    method: 'POST',
    path: `/adaptors/:name/${verb}`,
    summary,
    role: 'operator',
    params: named,
    query,
    reply: adaptor,
    async handle({ node, params: { name }, query }) {
      await change(node, name, query?.timeout);
      return adaptorView(node, name);
    },
  });
}

export const adaptorRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/adaptor-types',
    summary: 'List the adaptor types, with their schemas',
    role: 'viewer',
    reply: z.array(adaptorType),
    handle: ({ node }) => types(node),
  }),
  route({
    method: 'GET',
    path: '/adaptors',
    summary: 'List the adaptor entities',
    role: 'viewer',
    reply: z.array(adaptor),
    handle: ({ node }) => [...node.configuration.plan.adaptors.keys()].sort().map((name) => adaptorView(node, name)),
  }),
  route({
    method: 'POST',
    path: '/adaptors',
    summary: 'Create an adaptor entity',
    role: 'admin',
    body: edit.extend({ name: entryName, type: z.string(), active: z.boolean().default(true) }),
    reply: adaptor,
    async handle({ node, body }) {
      await changes.createAdaptor(node, body);
      return adaptorView(node, body.name);
    },
  }),
  route({
    method: 'GET',
    path: '/adaptors/:name',
    summary: 'Show an adaptor entity',
    role: 'viewer',
    params: named,
    reply: adaptor,
    handle: ({ node, params }) => adaptorView(node, params.name),
  }),
  route({
    method: 'PATCH',
    path: '/adaptors/:name',
    summary: "Change an entity's configuration, which may restart it, or its log level",
    role: 'admin',
    params: named,
    query: deadline,
    body: edit,
    reply: adaptor,
    async handle({ node, params: { name }, query, body }) {
      await changes.configureAdaptor(node, name, body, query.timeout);
      return adaptorView(node, name);
    },
  }),
  action('activate', 'Activate an entity, and those that it rests on', changes.activateAdaptor),
  action('drain', 'Have an entity refuse new activities', changes.drainAdaptor),
  action('deactivate', 'Close an entity, and those that rest on it', changes.deactivateAdaptor, deadline),
  route({
    method: 'DELETE',
    path: '/adaptors/:name',
    summary: 'Remove an adaptor entity',
    role: 'admin',
    params: named,
    query: deadline,
    reply: named,
    handle: ({ node, params, query }) => changes.removeAdaptor(node, params.name, query.timeout).then(() => params),
  }),
];
