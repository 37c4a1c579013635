import { z } from 'zod';
import { findActivity, searchActivities } from '../monitoring/activity-search.js';
import { detailOf, summaryOf } from '../monitoring/activity-views.js';
import { isReady } from '../monitoring/adaptor-condition.js';
import { LOG_RING } from '../monitoring/log-ring.js';
import { overviewOf } from '../monitoring/overview.js';
import { route, type Route } from './route.js';
import { activityDetail, activityPage, logLine, logPage, overview } from './schemas/monitoring.js';

export const MAX_ACTIVITIES_LISTED = 1000;

const text = z.string().max(1000).optional();
const limit = (usual: number, most: number): z.ZodType<number> =>
  z.coerce.number().int().min(1).max(most).default(usual);
const identified = z.object({ id: z.string() });

export const monitoringRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/overview',
    summary: 'Show the last five minutes of rates and latency, and the state of everything',
    role: 'viewer',
    query: z.strictObject({ since: z.coerce.number().default(0).describe("The last sample's `at` that you have") }),
    reply: overview,
    handle: ({ node, query }) => overviewOf(node, query.since),
  }),
  route({
    method: 'GET',
    path: '/activities',
    summary: 'List open activities, oldest first',
    role: 'viewer',
    query: z.strictObject({
      adaptor: text.describe('An adaptor entity, or (null)'),
      service: text,
      subscriber: text.describe('The start of a number'),
      limit: limit(100, MAX_ACTIVITIES_LISTED),
    }),
    reply: activityPage,
    async handle({ node: { container, configuration }, query }) {
      const { adaptor, service } = query;
      // A mistyped name must not look like a quiet node.
      if (adaptor && adaptor !== container.nullActivities.home.name) configuration.plan.adaptor(adaptor);
      if (service && container.services.draining(service).length === 0) configuration.plan.service(service);
      const { total, records } = await searchActivities(container, query, query.limit);
      return { total, activities: records.map(summaryOf) };
    },
  }),
  route({
    method: 'GET',
    path: '/activities/:id',
    summary: 'Show an activity, and the SBB entities that are attached to it',
    role: 'viewer',
    params: identified,
    reply: activityDetail,
    handle: async ({ node, params }) => detailOf(await findActivity(node.container, params.id), node.secrets),
  }),
  route({
    method: 'DELETE',
    path: '/activities/:id',
    summary: "End an activity, the protocol's way",
    role: 'operator',
    params: identified,
    reply: activityDetail,
    async handle({ node, params }) {
      const record = await findActivity(node.container, params.id);
      const detail = detailOf(record, node.secrets);
      record.abandon('stopped');
      return detail;
    },
  }),
  route({
    method: 'GET',
    path: '/logs',
    summary: "Show the log's latest lines",
    role: 'viewer',
    query: z.strictObject({
      level: logLine.shape.level.optional().describe('The least'),
      search: text,
      after: z.coerce.number().int().min(0).optional().describe("The last line's `seq` that you have"),
      limit: limit(200, LOG_RING.lines),
    }),
    reply: logPage,
    handle: ({ node, query }) => ({ lines: node.log.recent.read(query) }),
  }),
  route({
    method: 'GET',
    path: '/metrics',
    root: true,
    summary: 'Give metrics to Prometheus',
    role: 'viewer',
    access: 'any-token',
    reply: 'stream',
    handle: async ({ node }) => (await import('../monitoring/metrics.js')).scrape(node),
  }),
  route({
    method: 'GET',
    path: '/readyz',
    root: true,
    summary: 'Say whether the node is running with every wanted adaptor entity active',
    role: 'viewer',
    access: 'open',
    reply: 'stream',
    handle({ node }) {
      const [status, word] = isReady(node) ? [200, 'ok'] : [503, 'unavailable'];
      return { status, contentType: 'application/json', chunks: [JSON.stringify({ status: word })] };
    },
  }),
];
