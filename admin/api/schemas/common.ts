import { z } from 'zod';
import { duration } from '../../../container/config-schemas.js';
import { LIMITS } from '../../descriptor/limits.js';
import { logLevel } from '../../descriptor/node-schema.js';

function shallow(value: unknown, depth: number = 0): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depth < LIMITS.depth && Object.values(value).every((item) => shallow(item, depth + 1));
}

export const anyMap = z.record(z.string(), z.unknown());

export const named = z.object({ name: z.string() });

export const deadline = z.strictObject({
  timeout: duration({ max: 86_400_000 }).optional().describe('How long open activities may delay it; else stopTimeout'),
});

/** What can be changed of an adaptor entity and of a service alike. */
export const edit = z.strictObject({
  config: anyMap
    .refine((config) => shallow(config), `This is nested more than ${LIMITS.depth} deep`)
    .optional()
    .describe('The whole configuration. A masked value keeps the stored one'),
  set: z.array(z.string()).optional().describe('KEY=VALUE within the configuration. An empty value removes the key'),
  logLevel: logLevel.nullable().optional().describe("Its own log level, or null for the node's"),
});

export const time = z.iso.datetime();
