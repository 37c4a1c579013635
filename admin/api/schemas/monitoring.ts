import { z } from 'zod';
import { ALARM_LEVELS } from '../../../container/facilities/alarms.js';
import { time } from './common.js';

const names = z.array(z.string());
const latency = z.number().nullable().describe('Milliseconds from a request to its answer; null with no requests');

/** One second of the node's life. */
export const sample = z.object({
  at: z.number().describe('Milliseconds since 1970'),
  started: z.number().describe('Activities a second'),
  errors: z.number().describe('Failed handlers and refused activities a second'),
  open: z.int(),
  p50: latency,
  p95: latency,
  p99: latency,
  cpu: z.number().describe('Percent of one core'),
  memory: z.number().describe('Resident bytes'),
});

export const adaptorState = z.enum(['active', 'draining', 'inactive', 'failed']);
export const serviceState = z.enum(['active', 'inactive', 'failed']);

export const peer = z.object({
  name: z.string(),
  up: z.boolean(),
  state: z.string(),
  address: z.string().optional(),
  reason: z.string().optional(),
});

export const alarm = z.object({
  source: z.string(),
  id: z.string(),
  level: z.enum(ALARM_LEVELS),
  message: z.string(),
  since: time,
  count: z.int(),
});

/** GET /overview?since= */
export const overview = z.object({
  node: z.string(),
  ready: z.boolean().describe('What /readyz says'),
  startedAt: time,
  samples: z.array(sample).describe('Those after `since`, oldest first'),
  adaptors: z.array(
    z.object({
      name: z.string(),
      type: z.string().optional(),
      state: adaptorState,
      failure: z.string().optional(),
      restsOn: names,
      peers: z.array(peer),
      open: z.int(),
      rate: z.number().describe('Activities a second'),
    }),
  ),
  services: z.array(
    z.object({
      name: z.string(),
      version: z.string().optional(),
      state: serviceState,
      links: z.record(z.string(), z.string()),
      hears: names.describe('The adaptor entities whose events it handles'),
      entities: z.int(),
      rate: z.number().describe('Events a second'),
      failing: z.boolean().describe('Whether a handler failed in the last minute'),
    }),
  ),
  alarms: z.array(alarm),
});

export const activitySummary = z.object({
  id: z.string(),
  adaptor: z.string(),
  type: z.string(),
  subscriber: z.string().optional(),
  ageSeconds: z.int(),
  services: names,
});

/** GET /activities?adaptor=&service=&subscriber=&limit=, oldest first. `subscriber` is a prefix. */
export const activityPage = z.object({ total: z.int(), activities: z.array(activitySummary) });

/** GET /activities/:id. DELETE ends it. */
export const activityDetail = activitySummary.extend({
  facts: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  entities: z.array(
    z.object({
      service: z.string(),
      version: z.string(),
      sbb: z.string(),
      handling: z.string().optional().describe('The event whose handler is running'),
      mailbox: z.int(),
      timers: z.int(),
    }),
  ),
});

export const logLine = z.object({
  seq: z.int(),
  at: time,
  level: z.enum(['debug', 'info', 'warn', 'error']),
  message: z.string(),
  fields: z.record(z.string(), z.unknown()),
});

/** GET /logs?level=&search=&after=&limit=: the newest that match, oldest first. */
export const logPage = z.object({ lines: z.array(logLine) });
