import { z } from 'zod';
import { duration } from '../../container/config-schemas.js';

export const entryName = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w-]{0,63}$/,
    "A name is up to 64 letters, digits, '-' and '_', and starts with a letter or digit",
  );

/** Everything but the adaptors and services. */
export const settingsSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors; tslee ignores it'),
  node: z
    .string()
    .regex(/^\w[\w.-]{0,252}$/, "A node's name is letters, digits, '.', '-' and '_'")
    .default('tslee')
    .describe("This node's name"),
  log: z
    .strictObject({
      level: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info').describe('The least that is logged'),
      format: z.enum(['auto', 'json', 'text']).default('auto').describe('auto is text on a terminal, else JSON lines'),
    })
    .prefault({}),
  stopTimeout: duration({ max: 86_400_000 }).prefault('10s').describe('How long open dialogs may delay a stop'),
});

export type NodeSettings = z.output<typeof settingsSchema>;

/** An entry under `adaptors`, but for its `config`. */
export const adaptorSchema = z.strictObject({
  type: z.string().describe('The kind of adaptor'),
  active: z.boolean().default(true).describe('Whether it opens its ports and connections at start'),
});

/** An entry under `services`, but for its `config`. */
export const serviceSchema = z.strictObject({
  bundle: z.string().optional().describe("The shipped service to run; the entry's own name unless given"),
  priority: z.int().default(0).describe('The highest is offered an initial event first'),
  active: z.boolean().default(true).describe('Whether it takes initial events'),
  links: z.record(z.string(), z.string()).default({}).describe('Adaptor entities, by link name'),
});
