import { isDeepStrictEqual } from 'node:util';
import { LimitError, messageOf, StateError, UnavailableError } from '../../base/errors.js';
import type { Container } from '../../container/container.js';
import { AlarmBoard } from '../../container/facilities/alarms.js';
import { LogLevels, TRACER_LIMITS } from '../../container/facilities/tracer.js';
import type { Service } from '../../container/services/service.js';
import type { AdaptorEntry, ServiceEntry } from '../descriptor/entries.js';
import { same } from '../descriptor/merge.js';
import type { Problem } from '../descriptor/problem.js';
import { explainFailure } from './activation-failure.js';
import { lowersOf, sourceOf, unplaced, type Entry, type Plan } from './plan.js';
import { prepareService } from './prepare-service.js';

export interface TransitionOptions {
  /** How long open activities may delay what is closed or removed. */
  readonly deadlineMs: number;
  /** Nothing is activated, and any entry may be set aside. */
  readonly starting?: boolean;
  /** An entity that cannot be activated fails the change. Otherwise it only raises its alarm. */
  readonly mustActivate?: boolean;
}

export function activationError(name: string, cause: unknown): UnavailableError {
  return new UnavailableError(`adaptors.${name}: ${explainFailure(`adaptors.${name}.config`, cause)}`, { cause });
}

const sameConfig = (a: Entry, b: Entry): boolean => isDeepStrictEqual(a.config?.input, b.config?.input);

/** Takes a container from one plan to another. All that can fail is in `prepare`, which `undo` reverses. */
export class Transition {
  private readonly undoing: (() => unknown)[] = [];
  private readonly prepared = new Map<string, Service>();
  private readonly reconfigured = new Set<string>();

  constructor(
    private readonly container: Container,
    private readonly from: Plan,
    private readonly to: Plan,
    private readonly options: TransitionOptions,
  ) {}

  async prepare(): Promise<void> {
    const { to } = this;
    for (const entry of this.removedAdaptors()) this.checkUnused(entry.name);
    this.setAside([]);
    if (to.logLevels().size > TRACER_LIMITS.levelsSet) {
      throw new LimitError(`At most ${TRACER_LIMITS.levelsSet} log levels can be set. Reset some first.`);
    }
    for (const entry of to.adaptorsInOrder()) if (to.sound(entry) && !this.oldAdaptor(entry.name)) this.create(entry);
    for (const entry of to.services.values()) if (to.sound(entry)) this.wire(entry);
    for (const entry of to.adaptorsInOrder()) await this.reconfigure(entry);
    if (!this.options.starting) await this.activate();
    // Last, since it may change what is stored, such as a profile table's layout.
    for (const [name, service] of this.prepared) {
      try {
        await service.setUp();
      } catch (error) {
        this.setAside([{ path: ['services', name], message: messageOf(error) }]);
        this.prepared.delete(name);
        service.unload();
      }
    }
  }

  async undo(): Promise<void> {
    for (const step of this.undoing.splice(0).reverse()) {
      try {
        await step();
      } catch (err) {
        this.container.log.error({ err }, 'a failed change could not be wholly undone');
      }
    }
  }

  /** Call it once the change is stored. */
  async finish(): Promise<void> {
    const { container, from, to } = this;
    const { deadlineMs } = this.options;
    for (const entry of to.services.values()) if (to.sound(entry)) this.update(entry);
    for (const { name } of from.services.values()) {
      if (!to.services.has(name) && container.services.find(name)) await container.services.undeploy(name, deadlineMs);
    }
    const up = to.up();
    for (const name of from.up()) {
      if (!up.has(name) && to.adaptors.has(name)) await container.adaptors.deactivate(name, deadlineMs);
    }
    for (const { name } of this.removedAdaptors()) {
      for (const version of this.linkedTo(name)) {
        await version.emptied.wait(deadlineMs);
        version.removeEntities();
      }
      await container.adaptors.remove(name, deadlineMs);
    }
    this.showFaults();
    this.setLogLevels();
  }

  /** Only an entry that was at fault before, and is as it was, may be at fault after a change. */
  private setAside(problems: readonly Problem[]): void {
    const { from, to } = this;
    to.setAside(problems);
    if (this.options.starting) return;
    const fresh = [...to.faults].filter(([source, [problem]]) => {
      const [section, name] = problem!.path as ['adaptors' | 'services', string];
      return !from.faults.has(source) || !same(from[section].get(name)?.written, to[section].get(name)?.written);
    });
    if (fresh.length > 0) throw unplaced(fresh.flatMap(([, each]) => each));
  }

  private oldAdaptor(name: string): AdaptorEntry | undefined {
    const old = this.from.adaptors.get(name);
    return this.from.sound(old) ? old : undefined;
  }

  private oldService(name: string): ServiceEntry | undefined {
    const old = this.from.services.get(name);
    return this.from.sound(old) ? old : undefined;
  }

  /** Upper ones first. */
  private removedAdaptors(): AdaptorEntry[] {
    return this.from
      .adaptorsInOrder()
      .filter(({ name }) => !this.to.adaptors.has(name))
      .reverse();
  }

  private linkedTo(name: string): Service[] {
    return this.container.services
      .loaded()
      .filter(({ links }) => [...links.values()].some((each) => each.name === name));
  }

  private checkUnused(name: string): void {
    const user = this.linkedTo(name).find((service) => service.name !== this.from.adaptor(name).owner);
    if (user) throw new StateError(`'${name}' is used by the service '${user.name}'. Undeploy or rebind that first.`);
  }

  private create({ name, type, config, path }: AdaptorEntry): void {
    try {
      this.container.adaptors.create(name, type!, config!.value);
      this.undoing.push(() => this.container.adaptors.remove(name, 0));
    } catch (error) {
      this.setAside([{ path, message: messageOf(error) }]);
    }
  }

  private wire(entry: ServiceEntry): void {
    const { container } = this;
    const { name, path } = entry;
    const old = this.oldService(name);
    if (old && old.code === entry.code && same(old.links, entry.links)) return;
    if (!old) this.undoing.push(() => container.part(LogLevels).forget(sourceOf(path)));
    const service = prepareService(container, entry);
    if (Array.isArray(service)) return this.setAside(service);
    this.prepared.set(name, service);
    this.undoing.push(() => service.unload());
    const lost = [...service.links.values()].find((entity) => !this.to.adaptors.has(entity.name));
    if (lost) throw unplaced([{ path, message: `It links to '${lost.name}', which its bundle no longer brings.` }]);
  }

  private async reconfigure(entry: AdaptorEntry): Promise<void> {
    const { adaptors } = this.container;
    const { name } = entry;
    const old = this.oldAdaptor(name);
    if (!old || (old.type === entry.type && sameConfig(old, entry))) return;
    if (old.typeName !== entry.typeName) {
      throw new StateError(`'${name}' is of the type ${old.typeName}. An entity of another type needs another name.`);
    }
    await adaptors.configure(name, entry.config!.value, this.options.deadlineMs, entry.type).catch((cause) => {
      throw activationError(name, cause);
    });
    this.reconfigured.add(name);
    this.undoing.push(() => adaptors.configure(name, old.config!.value, 0, old.type));
  }

  /** Those newly wanted, and those whose earlier failure this change may have mended. */
  private async activate(): Promise<void> {
    const { adaptors } = this.container;
    const [before, after] = [this.from.up(), this.to.up()];
    const wanted: string[] = [];
    for (const entry of this.to.adaptorsInOrder()) {
      const { name } = entry;
      const due = !before.has(name) || this.reconfigured.has(name) || lowersOf(entry).some((it) => wanted.includes(it));
      if (due && after.has(name) && adaptors.get(name).state === 'inactive') wanted.push(name);
    }
    for (const name of wanted) if (!before.has(name)) this.undoing.push(() => adaptors.deactivate(name, 0));
    const [failure] = await adaptors.activate(wanted);
    if (failure && this.options.mustActivate) throw activationError(...failure);
  }

  private update(entry: ServiceEntry): void {
    const { services } = this.container;
    const { name, active, priority } = entry;
    const prepared = this.prepared.get(name);
    if (prepared) return services.install(prepared, active);
    const old = this.from.service(name);
    if (!sameConfig(old, entry)) services.configure(name, { config: entry.config!.value });
    if (old.priority !== priority) services.configure(name, { priority });
    if (old.active !== active) services[active ? 'activate' : 'deactivate'](name);
  }

  private showFaults(): void {
    const alarms = this.container.part(AlarmBoard);
    const id = 'configuration';
    for (const source of this.from.faults.keys()) if (!this.to.faults.has(source)) alarms.clear(source, id);
    for (const [source, problems] of this.to.faults) {
      if (isDeepStrictEqual(this.from.faults.get(source), problems)) continue;
      alarms.raise({ source, id, level: 'major', message: `It is not running. ${unplaced(problems).message}` });
    }
  }

  private setLogLevels(): void {
    const levels = this.container.part(LogLevels);
    const [before, after] = [this.from.logLevels(), this.to.logLevels()];
    for (const source of before.keys()) if (!after.has(source)) levels.set(source, undefined);
    for (const [source, level] of after) if (before.get(source) !== level) levels.set(source, level);
  }
}
