import { z } from 'zod';
import { MAX_BUNDLE_BYTES } from '../../container/bundles/format.js';
import { LogLevels } from '../../container/facilities/tracer.js';
import { UsageBoard } from '../../container/facilities/usage.js';
import { entryName, logLevel } from '../descriptor/node-schema.js';
import { inputJsonSchema } from '../descriptor/shape.js';
import type { Node } from '../node/node.js';
import { sourceOf, unplaced } from '../node/plan.js';
import * as changes from '../node/service-changes.js';
import { API_LIMITS, route, type Route } from './route.js';
import { anyMap, deadline, edit, named } from './schemas/common.js';
import { serviceState } from './schemas/monitoring.js';

const service = z.object({
  name: z.string(),
  state: serviceState,
  failure: z.string().optional(),
  version: z.string().optional(),
  digest: z.string().optional(),
  description: z.string().optional(),
  bundle: z.string().describe('A shipped bundle, a path, or sha256: and the digest of a deployed one'),
  priority: z.int(),
  links: z.record(z.string(), z.string()),
  sbbs: z.array(z.string()),
  entities: z.int(),
  events: z.int().describe('Delivered to this version'),
  failures: z.int(),
  draining: z.array(z.object({ version: z.string(), entities: z.int() })).describe('Older versions still at work'),
  logLevel,
  tracers: z.record(z.string(), logLevel),
  config: anyMap.describe('With its defaults; references are not expanded, and secrets are masked'),
});
export type ServiceView = z.output<typeof service>;

const version = z.object({
  version: z.string(),
  digest: z.string(),
  deployedAt: z.iso.datetime(),
  current: z.boolean(),
});
export type VersionView = z.output<typeof version>;

const series = z.object({ name: z.string(), labels: z.record(z.string(), z.string()) });
const usage = z.object({
  since: z.iso.datetime(),
  counters: z.array(series.extend({ value: z.number() })),
  samples: z.array(series.extend({ figures: z.record(z.string(), z.number()) })),
});
export type UsageView = z.output<typeof usage>;

const serviceEdit = edit.extend({
  priority: z.int().nullable().optional(),
  links: z.record(z.string(), z.string().nullable()).optional().describe('Those to change; null unbinds one'),
  tracers: z.record(z.string(), logLevel.nullable()).optional().describe("Tracers' levels to change"),
});

export function serviceView({ configuration: { plan }, container, secrets }: Node, name: string): ServiceView {
  const entry = plan.service(name);
  const source = sourceOf(entry.path);
  const running = container.services.find(name);
  const faults = plan.faults.get(source);
  const { descriptor, digest } = entry.code?.bundle ?? {};
  const levels = container.part(LogLevels);
  const tracers = levels.list().filter((each) => each.source.startsWith(`${source}/`));
  return {
    name,
    state: faults ? 'failed' : entry.active ? 'active' : 'inactive',
    failure: faults && secrets.hide(unplaced(faults).message),
    version: descriptor?.version,
    digest,
    description: descriptor?.description,
    bundle: entry.normalised['bundle'] as string,
    priority: entry.priority,
    links: running ? Object.fromEntries([...running.links].map(([link, entity]) => [link, entity.name])) : entry.links,
    sbbs: running?.allSbbs().map((sbb) => sbb.name) ?? [],
    entities: running?.trees.size ?? 0,
    events: running?.events ?? 0,
    failures: running?.failures ?? 0,
    draining: container.services.draining(name).map(({ version, trees }) => ({ version, entities: trees.size })),
    logLevel: levels.levelOf(source),
    tracers: Object.fromEntries(tracers.map((each) => [each.source.slice(source.length + 1), each.level])),
    config: anyMap.safeParse(entry.normalised['config']).data ?? {},
  };
}

function usageOf(node: Node, name: string, how: 'read' | 'reset'): UsageView {
  const { since, counters, samples } = node.container.part(UsageBoard)[how](node.configuration.plan.service(name).name);
  return {
    since: new Date(since).toISOString(),
    counters: [...counters],
    samples: samples.map(({ name, labels, ...figures }) => ({ name, labels, figures })),
  };
}

function activation(verb: string, summary: string, active: boolean): Route {
  return route({
    method: 'POST',
    path: `/services/:name/${verb}`,
    summary,
    role: 'operator',
    params: named,
    reply: service,
    async handle({ node, params: { name } }) {
      await changes.setServiceActive(node, name, active);
      return serviceView(node, name);
    },
  });
}

export const serviceRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/services',
    summary: 'List the services',
    role: 'viewer',
    reply: z.array(service),
    handle: ({ node }) => [...node.configuration.plan.services.keys()].sort().map((name) => serviceView(node, name)),
  }),
  route({
    method: 'POST',
    path: '/services',
    summary: 'Deploy a bundle, as a new service or as a new version of one',
    role: 'admin',
    body: serviceEdit.extend({
      bundle: z.string().describe("The text of a bundle's file"),
      name: entryName.optional(),
    }),
    // As a JSON string, a bundle can double in size.
    maxBodyBytes: 2 * MAX_BUNDLE_BYTES + API_LIMITS.bodyBytes,
    reply: service,
    handle: async ({ node, body }) => serviceView(node, await changes.deploy(node, body)),
  }),
  route({
    method: 'GET',
    path: '/services/:name',
    summary: 'Show a service',
    role: 'viewer',
    params: named,
    reply: service,
    handle: ({ node, params }) => serviceView(node, params.name),
  }),
  route({
    method: 'PATCH',
    path: '/services/:name',
    summary: "Change a service's configuration, priority, links or log levels",
    role: 'admin',
    params: named,
    body: serviceEdit,
    reply: service,
    async handle({ node, params: { name }, body }) {
      await changes.configureService(node, name, body);
      return serviceView(node, name);
    },
  }),
  route({
    method: 'DELETE',
    path: '/services/:name',
    summary: 'Undeploy a service',
    role: 'admin',
    params: named,
    query: deadline,
    reply: named,
    handle: ({ node, params, query }) => changes.undeploy(node, params.name, query.timeout).then(() => params),
  }),
  route({
    method: 'GET',
    path: '/services/:name/schema',
    summary: "Give the JSON Schema of a service's configuration",
    role: 'viewer',
    params: named,
    reply: anyMap,
    handle({ node, params }) {
      const schema = node.configuration.plan.service(params.name).code?.definition.config;
      return schema ? inputJsonSchema(schema) : {};
    },
  }),
  activation('activate', 'Have a service take initial events', true),
  activation('deactivate', 'Have a service take no more initial events', false),
  route({
    method: 'GET',
    path: '/services/:name/versions',
    summary: "List a service's stored versions, newest first",
    role: 'viewer',
    params: named,
    reply: z.array(version),
    handle({ node: { configuration }, params }) {
      const { versions = [], current } = configuration.history(configuration.plan.service(params.name).name) ?? {};
      return versions.toReversed().map((each) => ({
        ...each,
        deployedAt: new Date(each.deployedAt).toISOString(),
        current: each.digest === current,
      }));
    },
  }),
  route({
    method: 'POST',
    path: '/services/:name/rollback',
    summary: 'Go back to the version before, or to another stored one',
    role: 'admin',
    params: named,
    body: z.strictObject({ to: z.string().optional().describe('A version, or the start of a digest') }),
    reply: service.extend({
      settingsRestored: z.boolean().describe("It refused today's config or links, and has its old ones"),
    }),
    async handle({ node, params: { name }, body }) {
      const settingsRestored = await changes.rollBack(node, name, body.to);
      return { ...serviceView(node, name), settingsRestored };
    },
  }),
  route({
    method: 'GET',
    path: '/services/:name/usage',
    summary: "Show a service's counters and samples",
    role: 'viewer',
    params: named,
    reply: usage,
    handle: ({ node, params }) => usageOf(node, params.name, 'read'),
  }),
  route({
    method: 'DELETE',
    path: '/services/:name/usage',
    summary: "Show a service's counters and samples, and start them again",
    role: 'operator',
    params: named,
    reply: usage,
    handle: ({ node, params }) => usageOf(node, params.name, 'reset'),
  }),
];
