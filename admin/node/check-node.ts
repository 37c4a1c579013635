import { z } from 'zod';
import { SystemClock } from '../../base/clock.js';
import { closest } from '../../base/suggest.js';
import { readTextFile } from '../../base/text-file.js';
import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import { Container } from '../../container/container.js';
import type { Catalog, Library } from '../descriptor/catalog.js';
import { LIMITS } from '../descriptor/limits.js';
import type { NodeSettings } from '../descriptor/node-schema.js';
import { parseDescriptor, type DescriptorDocument } from '../descriptor/parse.js';
import { DescriptorError, type Problem } from '../descriptor/problem.js';
import { resolveNode, type NodeDescriptor } from '../descriptor/resolve.js';
import { Secrets } from '../descriptor/secrets.js';
import type { Variables } from '../descriptor/variables.js';
import { BundleLibrary } from './bundle-library.js';
import { createNodeLog, type NodeLog, type NodeLogOptions } from './node-log.js';
import { prepareService } from './prepare-service.js';
import { shipped } from './shipped.js';

export interface CheckOptions extends Variables {
  /** Where the log goes. */
  readonly stream: NodeLogOptions['stream'];
  /** The descriptor's folder. */
  readonly folder?: string;
  /** The node will not be run, so secrets may be masked. */
  readonly checkOnly?: boolean;
  readonly catalog?: Catalog;
}

export interface CheckedNode {
  readonly descriptor: NodeDescriptor;
  readonly container: Container;
  readonly log: NodeLog;
  readonly secrets: Secrets;
}

export async function readDescriptor(file: string): Promise<DescriptorDocument> {
  return parseDescriptor(await readTextFile(file, LIMITS.fileBytes), file);
}

export function clockAndLog(
  { node, log: settings }: NodeSettings,
  secrets: Secrets,
  stream: CheckOptions['stream'],
): { clock: SystemClock; log: NodeLog } {
  const clock = new SystemClock((err) => log.error({ err }, 'a timer failed'));
  const log = createNodeLog({ ...settings, node, secrets, clock, stream });
  return { clock, log };
}

const nothing = (): undefined => undefined;

/** Takes the place of a faulty entity, so that links to it are not reported as faults too. It is never activated. */
function standIn(type: string): AdaptorType {
  return { type, config: z.unknown(), create: () => ({ activate: nothing, deactivate: nothing, link: nothing }) };
}

function wiringProblems(container: Container, { adaptors, services, adaptorTypes }: NodeDescriptor): Problem[] {
  for (const { name, type, typeName, config } of adaptors) {
    if (type && config?.value !== undefined) container.adaptors.create(name, type, config.value);
    else container.adaptors.create(name, standIn(closest(typeName ?? name, adaptorTypes.keys()) ?? 'unknown'), {});
  }
  return services.flatMap((entry) => {
    if (entry.config?.value === undefined) return [];
    if (Object.values(entry.links).some((entity) => !container.adaptors.find(entity))) return [];
    const service = prepareService(container, entry);
    if (Array.isArray(service)) return service;
    container.services.install(service, entry.active);
    return [];
  });
}

/** Validates and wires a descriptor, with no store and no port. Throws a `DescriptorError` with all that is wrong. */
export async function checkNode(
  document: DescriptorDocument,
  options: CheckOptions,
  library: Library = new BundleLibrary(options.catalog ?? shipped, options.folder ?? '.'),
): Promise<CheckedNode> {
  const { env, portOffset, stream, checkOnly = false } = options;
  const secrets = new Secrets();
  const descriptor = await resolveNode(document.data, library, { env, portOffset, secrets, acceptMask: checkOnly });
  const { clock, log } = clockAndLog(descriptor.settings, secrets, stream);
  const container = new Container({ clock, log, portOffset });

  const found = [...descriptor.problems, ...wiringProblems(container, descriptor)];
  const placed = found.map((problem) => document.place({ ...problem, message: secrets.hide(problem.message) }));
  if (document.problems.length + placed.length === 0) return { descriptor, container, log, secrets };
  container.services.clear();
  throw new DescriptorError([...document.problems, ...placed]);
}
