import { z } from 'zod';
import { duration, listenAddress } from '../../container/config-schemas.js';
import { LOG_LEVELS } from '../../container/facilities/tracer.js';

export const entryName = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w-]{0,63}$/,
    "A name is up to 64 letters, digits, '-' and '_', and starts with a letter or digit",
  );

export const logLevel = z.enum(LOG_LEVELS);
const ownLevel = logLevel.optional().describe("Its own log level, in place of the node's");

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
      level: logLevel.default('info').describe('The least that is logged'),
      format: z.enum(['auto', 'json', 'text']).default('auto').describe('auto is text on a terminal, else JSON lines'),
    })
    .prefault({}),
  stopTimeout: duration({ max: 86_400_000 }).prefault('10s').describe('How long open dialogs may delay a stop'),
  admin: z
    .strictObject({
      listen: listenAddress().prefault({ port: 0 }).describe('Where the admin API listens; a free port unless told'),
      tls: z
        .strictObject({
          certificate: z.string().min(1).describe('A PEM file: the certificate, then any intermediate ones'),
          key: z.string().min(1).describe("A PEM file with the certificate's private key"),
        })
        .optional()
        .describe('Serves HTTPS in place of HTTP. Paths are relative to the descriptor'),
      hosts: z
        .array(z.string().regex(/^[\w.-]{1,253}$/, 'Give a host name alone, such as slee.example.net, with no port'))
        .optional()
        .describe("Names that the API answers to, besides localhost and its certificate's"),
    })
    .prefault({}),
  store: z
    .string()
    .regex(/^sqlite:/, "The only kind of store is SQLite. Write 'sqlite:' for the data folder, or sqlite:FOLDER")
    .default('sqlite:')
    .describe("The store's URL: 'sqlite:' for the data folder, or sqlite:FOLDER"),
});

export type NodeSettings = z.output<typeof settingsSchema>;

/** An entry under `adaptors`, but for its `config`. */
export const adaptorSchema = z.strictObject({
  type: z.string().describe('The kind of adaptor'),
  active: z.boolean().default(true).describe('Whether it opens its ports and connections at start'),
  logLevel: ownLevel,
});

/** An entry under `services`, but for its `config`. */
export const serviceSchema = z.strictObject({
  bundle: z
    .string()
    .optional()
    .describe("A shipped bundle, or the path of a bundle or project; the entry's own name unless given"),
  priority: z.int().default(0).describe('The highest is offered an initial event first'),
  active: z.boolean().default(true).describe('Whether it takes initial events'),
  links: z.record(z.string(), z.string()).default({}).describe('Adaptor entities, by link name'),
  logLevel: ownLevel,
  tracers: z
    .record(
      z.string().regex(/^[\w.-]{1,64}(\/[\w.-]{1,64}){0,9}$/, 'A tracer is named as in billing/retries'),
      logLevel,
    )
    .optional()
    .describe("Log levels of the service's tracers, by name"),
});
