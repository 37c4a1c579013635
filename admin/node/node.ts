import { SystemClock } from '../../base/clock.js';
import { UnavailableError } from '../../base/errors.js';
import { readTextFile } from '../../base/text-file.js';
import { Container } from '../../container/container.js';
import type { Catalog } from '../descriptor/catalog.js';
import { LIMITS } from '../descriptor/limits.js';
import { withOverrides } from '../descriptor/overrides.js';
import { parseDescriptor, type DescriptorDocument } from '../descriptor/parse.js';
import { DescriptorError } from '../descriptor/problem.js';
import { resolveNode, type NodeDescriptor } from '../descriptor/resolve.js';
import { Secrets } from '../descriptor/secrets.js';
import type { Variables } from '../descriptor/variables.js';
import { explainFailure } from './activation-failure.js';
import { assemble } from './assemble.js';
import { createNodeLog, type NodeLog, type NodeLogOptions } from './node-log.js';
import { shipped } from './shipped.js';

export interface NodeOptions extends Variables {
  /** Where the log goes. */
  readonly stream: NodeLogOptions['stream'];
  /** The node will only be checked, so secrets may be masked. */
  readonly checkOnly?: boolean;
  readonly catalog?: Catalog;
}

export async function readDescriptor(file: string, settings: readonly string[] = []): Promise<DescriptorDocument> {
  return withOverrides(parseDescriptor(await readTextFile(file, LIMITS.fileBytes), file), settings);
}

/** A container that is wired as a descriptor says. */
export class Node {
  private constructor(
    readonly descriptor: NodeDescriptor,
    readonly container: Container,
    readonly log: NodeLog,
    readonly secrets: Secrets,
  ) {}

  /** Validates and wires a node, opening nothing. Throws a `DescriptorError` with everything that is wrong. */
  static async create(document: DescriptorDocument, options: NodeOptions): Promise<Node> {
    const { env, portOffset, stream, checkOnly = false, catalog = shipped } = options;
    const secrets = new Secrets();
    const descriptor = await resolveNode(document.data, catalog, { env, portOffset, secrets, acceptMask: checkOnly });
    const { settings } = descriptor;
    const clock = new SystemClock((err) => log.error({ err }, 'a timer failed'));
    const log = createNodeLog({ ...settings.log, node: settings.node, secrets, clock, stream });
    const container = new Container({ clock, log, portOffset });

    const found = [...descriptor.problems, ...assemble(container, descriptor, catalog)];
    const placed = found.map((problem) => document.place({ ...problem, message: secrets.hide(problem.message) }));
    if (document.problems.length + placed.length > 0) throw new DescriptorError([...document.problems, ...placed]);
    return new Node(descriptor, container, log, secrets);
  }

  /** Activates the entities. If one fails, closes the others and throws. */
  async start(): Promise<void> {
    const wanted = this.descriptor.adaptors.filter(({ active }) => active).map(({ name }) => name);
    const failures = await this.container.adaptors.activate(wanted);
    if (failures.size === 0) return;
    await this.container.stop(0);
    const causes = [...failures].filter(([name]) =>
      this.container.adaptors.get(name).restsOn.every(({ entity }) => !failures.has(entity)),
    );
    throw new UnavailableError(this.secrets.hide(causes.map((cause) => explainFailure(...cause)).join('\n')));
  }

  /** Addresses by `entity.listener`. */
  listening(): Map<string, string> {
    const pairs = this.container.adaptors
      .all()
      .flatMap((entity) =>
        Object.entries(entity.status().listening ?? {}).map(([name, at]) => [`${entity.name}.${name}`, at] as const),
      );
    return new Map(pairs);
  }

  /** Refuses new dialogs, and lets open ones finish within `stopTimeout`. */
  async stop(): Promise<void> {
    const { stopTimeout } = this.descriptor.settings;
    this.log.info({ ...this.container.census(), stopTimeout }, 'stopping; a second signal ends the node at once');
    await this.container.stop(stopTimeout);
    this.log.flush();
    this.log.info({}, 'stopped');
  }
}
