import type { Catalog } from '../../../admin/descriptor/catalog.js';
import { withOverrides } from '../../../admin/descriptor/overrides.js';
import { parseDescriptor } from '../../../admin/descriptor/parse.js';
import { DescriptorError } from '../../../admin/descriptor/problem.js';
import { checkNode, type CheckedNode } from '../../../admin/node/check-node.js';
import * as tslee from '../../../container/index.js';
import { readDefinition } from '../../../container/services/service-definition.js';

const { z } = tslee;
const create = () => ({ activate() {}, deactivate() {}, link: () => ({}) });

const wire = tslee.defineAdaptor({
  type: 'wire',
  config: z.strictObject({
    listen: tslee.listenAddress().optional(),
    title: z.string().optional(),
    retries: z.int().min(0).max(200).default(3),
    loud: z.boolean().default(false),
    password: tslee.secret().optional(),
    wait: tslee.duration().prefault('5s'),
  }),
  create,
});

const upper = tslee.defineAdaptor({
  type: 'upper',
  config: z.strictObject({ wire: z.string().default('wire') }),
  restsOn: (config) => [{ entity: config.wire, type: 'wire' }],
  create,
});

const rule = z.union([
  z.strictObject({ code: z.string(), text: z.string() }),
  z.strictObject({ code: z.string(), url: z.url(), tries: z.int().default(1) }),
]);

@tslee.Sbb('menu')
class MenuSbb {
  constructor(@tslee.Link(wire) readonly link: unknown) {}
}
const Settings = tslee.defineConfig(z.strictObject({ rules: z.array(rule).default([]) }));

const catalog: Catalog = {
  adaptorTypes: new Map([wire, upper].map((type) => [type.type, async () => type as tslee.AdaptorType])),
  bundles: new Map([['menu', async () => ({ definition: readDefinition('menu', { MenuSbb, Settings }) })]]),
};

export interface Options {
  env?: Record<string, string>;
  set?: string[];
  portOffset?: number;
  file?: string;
  checkOnly?: boolean;
  lines?: string[];
}

/** Loads a descriptor against a small catalog: the adaptor types `wire` and `upper`, and the service `menu`. */
export async function load(text: string, options: Options = {}): Promise<CheckedNode> {
  const { env = {}, set = [], portOffset = 0, file = 'n.yaml', checkOnly, lines = [] } = options;
  const document = withOverrides(parseDescriptor(text, file), set);
  return checkNode(document, { env, portOffset, catalog, checkOnly, stream: { write: (line) => lines.push(line) } });
}

export async function errorsOf(text: string, options?: Options): Promise<string[]> {
  try {
    await load(text, options);
    return [];
  } catch (error) {
    if (error instanceof DescriptorError) return error.message.split('\n');
    throw error;
  }
}

/** A descriptor of one `wire` entity, whose configuration starts on line 5, column 7. */
export const wireWith = (...lines: string[]) =>
  `adaptors:\n  wire:\n    type: wire\n    config:\n${lines.map((line) => `      ${line}\n`).join('')}`;

export const configOf = async (text: string, options?: Options): Promise<any> =>
  (await load(text, options)).container.adaptors.get('wire').config;
