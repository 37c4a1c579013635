import { z } from 'zod';

const name = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w-]{0,63}$/,
    "A name is up to 64 letters, digits, '-' and '_', and starts with a letter or digit",
  );

const config = z.record(z.string(), z.unknown());

/** A project's `bundle.yaml`. Each `config` stays as written, since its `${…}` references are the node's to expand. */
export const bundleSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors; tslee ignores it'),
  name: name.describe("The service's name on a node"),
  version: z
    .string()
    .regex(/^\w[\w.+-]{0,63}$/, "A version is up to 64 letters, digits, '.', '+', '-' and '_', such as 1.2.0")
    .default('0.0.0')
    .describe('A label for people; a node tells versions apart by their digests'),
  description: z.string().max(1000).optional().describe('What the service does'),
  main: z.string().min(1).default('src/index.ts').describe('The file that exports the SBBs'),
  priority: z.int().default(0).describe('The highest is offered an initial event first'),
  links: z.record(z.string(), z.string()).default({}).describe('Adaptor entities, by link name'),
  config: config.default({}).describe("Defaults for the service's configuration"),
  adaptors: z
    .record(
      name,
      z.strictObject({
        type: z.string().describe('An adaptor type that the bundle exports'),
        active: z.boolean().default(true).describe('Whether it opens its ports and connections once deployed'),
        config: config.default({}),
      }),
    )
    .default({})
    .describe('Adaptor entities to create, by name'),
});

export type BundleDescriptor = Omit<z.output<typeof bundleSchema>, '$schema'>;
