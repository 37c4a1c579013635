import { ConfigError } from '../../base/errors.js';
import { Latch } from '../../base/latch.js';
import type { Log, LogFields } from '../../base/log.js';
import { Roster } from '../../base/roster.js';
import { ActivityEndedError } from '../activities/activity-type.js';
import type { AdaptorEntity } from '../adaptors/adaptor-entity.js';
import type { Container } from '../container.js';
import type { EntityTree } from '../routing/entity-tree.js';
import type { Router } from '../routing/router.js';
import { DeployedSbb } from './deployed-sbb.js';
import type { ServiceDefinition } from './service-definition.js';
import { Wiring, type Overrides } from './wiring.js';

export interface ServiceSpec {
  readonly name: string;
  readonly definition: ServiceDefinition;
  /** Higher goes first. 0 unless told. */
  readonly priority?: number;
  /** Adaptor entities by link name. A link that is not here is bound to the entity of its own name. */
  readonly links?: Readonly<Record<string, string>>;
  /** Already parsed by `definition.config`. Its defaults, unless told. */
  readonly config?: unknown;
  readonly overrides?: Overrides;
}

/** A deployed service: its SBBs, wired and checked, and their entities. */
export class Service {
  readonly name: string;
  readonly definition: ServiceDefinition;
  readonly priority: number;
  readonly config: { value: unknown };
  readonly log: Log;
  readonly router: Router;
  readonly sbbs: readonly DeployedSbb[];
  readonly trees = new Roster<EntityTree>();
  readonly emptied: Latch;
  /** The adaptor entity of each link in use. */
  readonly links = new Map<string, AdaptorEntity>();
  events = 0;
  failures = 0;

  /** Throws `ConfigError` for anything that cannot be wired. */
  constructor(
    private readonly spec: ServiceSpec,
    readonly container: Container,
  ) {
    this.name = spec.name;
    this.definition = spec.definition;
    this.priority = spec.priority ?? 0;
    this.config = { value: spec.config ?? spec.definition.config.parse({}) };
    this.log = container.log.child({ service: spec.name });
    this.router = container.router;
    this.emptied = new Latch(container.clock, () => this.trees.size === 0);
    const wiring = new Wiring(this, spec.overrides);
    this.sbbs = spec.definition.sbbs.map((type) => new DeployedSbb(type, this, wiring));
    const twin = this.sbbs.find((sbb, index) => this.sbbs.findIndex(({ name }) => name === sbb.name) !== index);
    if (twin) throw new ConfigError(`Two SBBs of '${this.name}' are named '${twin.name}'. Rename one.`);
  }

  /** The entity bound to a link. `type` is the adaptor type that the SBB expects, if it says. */
  resolveLink(link: string, type: string | undefined, wantedBy: string): AdaptorEntity {
    const { adaptors } = this.container;
    const bound = this.spec.links && Object.hasOwn(this.spec.links, link) ? this.spec.links[link] : undefined;
    const entity = adaptors.find(bound ?? link);
    if (entity && (type === undefined || entity.type.type === type)) {
      this.links.set(link, entity);
      return entity;
    }
    const fitting = adaptors.all().filter((each) => type === undefined || each.type.type === type);
    let fault = 'is not bound';
    if (bound !== undefined)
      fault = `is bound to '${bound}', ${entity ? `of the type ${entity.type.type}` : 'which does not exist'}`;
    throw new ConfigError(
      `${wantedBy} needs the link '${link}', which ${fault}. Bind it under services.${this.name}.links. ` +
        (fitting.length > 0
          ? `Entities of that type: ${fitting.map(({ name }) => name).join(', ')}.`
          : `First add an entity${type ? ` of the type ${type}` : ''} under adaptors.`),
    );
  }

  reportFailure(sbb: DeployedSbb, err: unknown, fields: LogFields, message: string): void {
    // A subscriber who hangs up in the middle of a menu is no fault of the service.
    if (err instanceof ActivityEndedError)
      return this.log.debug({ sbb: sbb.name, ...fields, reason: err.reason }, message);
    this.failures++;
    this.log.error({ sbb: sbb.name, ...fields, err }, message);
  }

  forget(tree: EntityTree): void {
    this.trees.delete(tree);
    this.emptied.check();
  }
}
