import { ConfigError, NoReplyError } from '../../base/errors.js';
import { Latch } from '../../base/latch.js';
import type { Log, LogFields } from '../../base/log.js';
import { Roster } from '../../base/roster.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import { ActivityEndedError } from '../activities/activity-type.js';
import type { AdaptorEntity } from '../adaptors/adaptor-entity.js';
import type { Container } from '../container.js';
import { LogLevels } from '../facilities/tracer.js';
import type { Offer } from '../management/offer.js';
import { offerOf, PathClaims } from '../management/service-offer.js';
import type { Class } from '../model/metadata.js';
import type { EntityTree } from '../routing/entity-tree.js';
import type { Router } from '../routing/router.js';
import { DeployedSbb } from './deployed-sbb.js';
import type { ServiceDefinition } from './service-definition.js';
import { ServiceReconfigured, ServiceStarted } from './service-events.js';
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
  readonly version?: string;
  /** Called once, when the version is gone or could not be deployed. */
  readonly onUnload?: () => void;
}

/** One version of a deployed service: its SBBs, wired and checked, and their entities. */
export class Service {
  readonly name: string;
  readonly version: string;
  readonly definition: ServiceDefinition;
  priority: number;
  /** Whether it takes initial events. */
  active = false;
  readonly config: { value: unknown };
  readonly log: Log;
  readonly router: Router;
  /** Those that are exported, and so can be roots. */
  readonly sbbs: readonly DeployedSbb[];
  readonly offer: Offer;
  readonly trees = new Roster<EntityTree>();
  readonly emptied: Latch;
  /** The adaptor entity of each link in use. */
  readonly links = new Map<string, AdaptorEntity>();
  events = 0;
  failures = 0;
  /** A class is listed when some SBB names it, and gets its value when it has been wired. */
  private readonly byClass = new Map<Class, DeployedSbb | undefined>();
  private readonly setUps: (() => unknown)[] = [];
  private readonly unloaders: (() => void)[] = [];
  private stopper = new AbortController();
  /** The activity of `ServiceStarted`. */
  private life: ActivityRecord | undefined;
  private whenEmpty: (() => void) | undefined;

  /** Throws `ConfigError` for anything that cannot be wired. */
  constructor(
    private readonly spec: ServiceSpec,
    readonly container: Container,
  ) {
    this.name = spec.name;
    this.version = spec.version ?? '0';
    this.definition = spec.definition;
    this.priority = spec.priority ?? 0;
    this.config = { value: spec.config ?? spec.definition.config.parse({}) };
    this.log = container.part(LogLevels).logFor(`service:${spec.name}`, { service: spec.name });
    this.router = container.router;
    this.emptied = new Latch(container.clock, () => this.trees.size === 0);
    if (spec.onUnload) this.onUnload(spec.onUnload);
    try {
      const wiring = new Wiring(this, spec.overrides);
      this.wire(wiring);
      this.offer = offerOf(this, wiring);
    } catch (error) {
      this.unload();
      throw error;
    }
    this.sbbs = spec.definition.sbbs.map((type) => this.sbbOf(type));
  }

  /** Aborts when this version stops taking new work. Activating it again gives a new signal. */
  get stopping(): AbortSignal {
    return this.stopper.signal;
  }

  /** Those that are exported, and their children. */
  allSbbs(): DeployedSbb[] {
    return [...this.byClass.keys()].map((type) => this.sbbOf(type));
  }

  sbbOf(type: Class): DeployedSbb {
    return this.byClass.get(type)!;
  }

  isSbbInstance(value: object): boolean {
    return this.byClass.has(value.constructor as Class);
  }

  needChild(type: Class, wantedBy: string): void {
    if (typeof type !== 'function') {
      throw new ConfigError(`@Children in ${wantedBy} was not given a class. Declare the child before its parent.`);
    }
    if (!this.byClass.has(type)) this.byClass.set(type, undefined);
  }

  /** Adds work to do after wiring and before the version takes events. */
  onSetUp(task: () => unknown): void {
    this.setUps.push(task);
  }

  onUnload(task: () => void): void {
    this.unloaders.push(task);
  }

  async setUp(): Promise<void> {
    for (let task = this.setUps.shift(); task; task = this.setUps.shift()) await task();
  }

  start(): void {
    if (this.life) return;
    const { nullActivities } = this.container;
    if (this.stopping.aborted) this.stopper = new AbortController();
    this.life = nullActivities.startInner();
    const handlers = this.sbbs.flatMap((sbb) => sbb.handlers.get(ServiceStarted.name) ?? []);
    const started: ServiceStarted = { service: this.name, version: this.version };
    nullActivities.startEach(
      this.life,
      handlers.filter(({ initial }) => initial),
      started,
    );
  }

  stop(): void {
    if (!this.life) return;
    this.life.end('stopped');
    this.life = undefined;
    this.stopper.abort();
  }

  reconfigure(config: unknown): void {
    this.config.value = config;
    this.life?.fire(ServiceReconfigured, undefined);
  }

  /** Stops it for good, and calls back when its last entity has gone. */
  retire(whenEmpty: () => void): void {
    this.stop();
    this.stopper.abort();
    this.container.part(PathClaims).release(this.offer);
    if (this.trees.size === 0) whenEmpty();
    else this.whenEmpty = whenEmpty;
  }

  removeEntities(): void {
    for (const tree of this.trees.all()) tree.remove('stopped');
  }

  unload(): void {
    this.stop();
    this.stopper.abort();
    for (const task of this.unloaders.splice(0).reverse()) {
      try {
        task();
      } catch (err) {
        this.log.error({ err }, 'unloading failed');
      }
    }
  }

  /** Whether a link is bound, rightly or not, or an entity of that type has its name. */
  hasLink(link: string, type: string): boolean {
    return Object.hasOwn(this.spec.links ?? {}, link) || this.container.adaptors.find(link)?.type.type === type;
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
    // A subscriber who hangs up or falls silent in the middle of a menu is no fault of the service.
    if (err instanceof ActivityEndedError || err instanceof NoReplyError)
      return this.log.debug({ sbb: sbb.name, ...fields, reason: err.message }, message);
    this.failures++;
    this.log.error({ sbb: sbb.name, ...fields, err }, message);
  }

  forget(tree: EntityTree): void {
    this.trees.delete(tree);
    if (this.trees.size > 0) return;
    this.whenEmpty?.();
    this.emptied.check();
  }

  private wire(wiring: Wiring): void {
    const names = new Set<string>();
    for (const type of this.definition.sbbs) this.byClass.set(type, undefined);
    // Wiring a parent lists its children, which this loop then reaches.
    for (const type of this.byClass.keys()) {
      const sbb = new DeployedSbb(type, this, wiring);
      if (names.has(sbb.name)) throw new ConfigError(`Two SBBs of '${this.name}' are named '${sbb.name}'. Rename one.`);
      names.add(sbb.name);
      this.byClass.set(type, sbb);
    }
  }
}
