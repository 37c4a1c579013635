import { z } from 'zod';
import { role } from './access.js';

/** GET /adaptors/:name/commands and GET /services/:name/commands. */
export const commandInfo = z.object({
  name: z.string(),
  summary: z.string(),
  role,
  input: z.record(z.string(), z.unknown()).describe('The JSON Schema of its body'),
});

/** POST …/commands/:command */
export const commandReply = z.object({ result: z.unknown().optional() });

/** GET /services/:name/status */
export const serviceStatus = z.object({ facts: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])) });
