import { isDeepStrictEqual } from 'node:util';
import { ConfigError, messageOf, NotFoundError, StateError, UnavailableError } from '../../base/errors.js';
import { Serial } from '../../base/serial.js';
import { suggest } from '../../base/suggest.js';
import type { Container } from '../container.js';
import { AlarmBoard } from '../facilities/alarms.js';
import { LogLevels } from '../facilities/tracer.js';
import { AdaptorEntity } from './adaptor-entity.js';
import type { AdaptorType } from './adaptor-type.js';

/** The adaptor entities, and the order in which they rest on each other. */
export class AdaptorRegistry {
  private readonly entities = new Map<string, AdaptorEntity>();
  private readonly changes = new Serial();
  private closed = false;

  constructor(private readonly container: Container) {}

  all(): AdaptorEntity[] {
    return [...this.entities.values()];
  }

  find(name: string): AdaptorEntity | undefined {
    return this.entities.get(name);
  }

  get(name: string): AdaptorEntity {
    const entity = this.find(name);
    if (!entity)
      throw new NotFoundError(`There is no adaptor entity '${name}'. ${suggest(name, this.entities.keys())}`);
    return entity;
  }

  /** Adds an inactive entity. `config` is already parsed by the type's schema. */
  create(name: string, type: AdaptorType, config: unknown): AdaptorEntity {
    if (this.entities.has(name)) throw new ConfigError(`An adaptor entity named '${name}' already exists.`);
    const entity = new AdaptorEntity(name, type, config, this.container);
    this.entities.set(name, entity);
    this.container.tracing.noteLayers(type);
    return entity;
  }

  lowerOf(upper: AdaptorEntity, name: string, type: string): AdaptorEntity {
    const lower = this.find(name);
    if (lower?.type.type === type) return lower;
    const fitting = this.all().filter((each) => each.type.type === type);
    throw new ConfigError(
      `'${upper.name}' rests on '${name}', which ${lower ? `is not of the type ${type}` : 'does not exist'}. ` +
        suggest(
          name,
          fitting.map((each) => each.name),
        ),
    );
  }

  /** The entities that one rests on, directly or not. */
  namesBelow(name: string): string[] {
    return (this.find(name)?.restsOn ?? []).flatMap(({ entity }) => [entity, ...this.namesBelow(entity)]);
  }

  /** Each entity comes after those it rests on. Throws `ConfigError` for a missing one, or a circle. */
  inOrder(wanted: readonly AdaptorEntity[] = this.all()): AdaptorEntity[] {
    const ordered = new Set<AdaptorEntity>();
    const visit = (entity: AdaptorEntity, path: readonly AdaptorEntity[]): void => {
      if (path.includes(entity)) {
        const circle = [...path, entity].map(({ name }) => name).join(' → ');
        throw new ConfigError(`These adaptor entities rest on each other: ${circle}.`);
      }
      for (const lower of entity.restsOn) visit(this.lowerOf(entity, lower.entity, lower.type), [...path, entity]);
      ordered.add(entity);
    };
    for (const entity of wanted) visit(entity, []);
    return [...ordered];
  }

  /** Activates these and what they rest on. One that fails raises an alarm and leaves the others running. */
  activate(names: readonly string[], onActive?: (entity: AdaptorEntity) => void): Promise<Map<string, unknown>> {
    return this.changes.run(() =>
      this.bringUp(
        names.map((name) => this.get(name)),
        onActive,
      ),
    );
  }

  /** It and those that rest on it refuse new activities, and stay open until they are activated or deactivated. */
  drain(name: string): Promise<void> {
    return this.changes.run(() => this.withUppers(this.get(name)).forEach((entity) => entity.drain()));
  }

  /** Deactivates those that rest on it, and then it. Open activities have until the deadline. */
  deactivate(name: string, deadlineMs: number): Promise<void> {
    return this.changes.run(async () => {
      const entities = this.withUppers(this.get(name));
      await this.bringDown(entities, deadlineMs);
      for (const entity of entities) this.setFailure(entity, undefined);
    });
  }

  /** Gives it a new configuration, restarting it and those above it if need be. If that fails, the old one is put back. */
  configure(name: string, config: unknown, deadlineMs: number, type?: AdaptorType): Promise<void> {
    return this.changes.run(async () => {
      const entity = this.get(name);
      const old = { config: entity.config, type: entity.type };
      const lowers = (type ?? old.type).restsOn?.(config) ?? [];
      const affected = this.withUppers(entity);
      for (const lower of lowers) {
        if (!affected.includes(this.lowerOf(entity, lower.entity, lower.type))) continue;
        throw new ConfigError(`'${name}' cannot rest on '${lower.entity}', since they would rest on each other.`);
      }
      const sameFooting = (type ?? old.type) === old.type && isDeepStrictEqual(lowers, entity.restsOn);
      if (sameFooting && (await entity.reconfigure(config))) return;
      const wasUp = affected.filter(({ state }) => state !== 'inactive');
      await this.bringDown(wasUp, deadlineMs);
      try {
        entity.replace(config, type ?? old.type);
        this.container.tracing.noteLayers(entity.type);
        const [failure] = await this.bringUp(wasUp);
        if (failure) throw failure[1];
      } catch (error) {
        await this.bringDown(wasUp, 0);
        entity.replace(old.config, old.type);
        await this.bringUp(wasUp);
        throw error;
      }
    });
  }

  /** Throws `StateError` while a service links to it or an entity rests on it. */
  remove(name: string, deadlineMs: number): Promise<void> {
    return this.changes.run(async () => {
      const entity = this.get(name);
      const linked = this.container.services.loaded().filter(({ links }) => [...links.values()].includes(entity));
      const users = [
        ...this.withUppers(entity).flatMap((upper) => (upper === entity ? [] : `the entity '${upper.name}'`)),
        ...new Set(linked.map((service) => `the service '${service.name}'`)),
      ];
      if (users.length > 0)
        throw new StateError(`'${name}' is used by ${users.join(' and ')}. Remove or rebind that first.`);
      await this.bringDown([entity], deadlineMs);
      this.container.part(AlarmBoard).clearAll(entity.source);
      this.container.part(LogLevels).forget(entity.source);
      this.entities.delete(name);
    });
  }

  /** Allows no more activations. Gives every entity, upper ones first. */
  close(): AdaptorEntity[] {
    this.closed = true;
    return this.inOrder().reverse();
  }

  deactivateAll(): Promise<void> {
    return this.changes.run(() => this.bringDown(this.inOrder().reverse(), 0));
  }

  /** Drains these, and waits until they have no activities or the clock reaches `deadline`. */
  async finishActivities(entities: readonly AdaptorEntity[], deadline: number): Promise<void> {
    for (const last of [false, true]) {
      const group = entities.filter(({ type }) => (type.drainsLast ?? false) === last);
      for (const entity of group) entity.drain();
      for (const { activities } of group) await activities.emptied.wait(deadline - this.container.clock.now());
    }
  }

  /** It and all that rest on it, upper ones first. */
  private withUppers(entity: AdaptorEntity): AdaptorEntity[] {
    return this.inOrder()
      .filter((each) => this.inOrder([each]).includes(entity))
      .reverse();
  }

  private async bringDown(upperFirst: readonly AdaptorEntity[], deadlineMs: number): Promise<void> {
    await this.finishActivities(upperFirst, this.container.clock.now() + deadlineMs);
    for (const entity of upperFirst) await entity.deactivate();
  }

  private async bringUp(
    wanted: readonly AdaptorEntity[],
    onActive?: (entity: AdaptorEntity) => void,
  ): Promise<Map<string, unknown>> {
    const failures = new Map<string, unknown>();
    for (const entity of this.inOrder(wanted)) {
      try {
        const down = entity.restsOn.find((lower) => failures.has(lower.entity));
        if (this.closed) throw new UnavailableError('The node is stopping.');
        if (down) throw new UnavailableError(`It rests on '${down.entity}', which could not be activated.`);
        if (entity.state === 'stopping' && !entity.resumable) await this.restart(entity);
        await entity.activate();
        onActive?.(entity);
        this.setFailure(entity, undefined);
      } catch (error) {
        failures.set(entity.name, error);
        this.setFailure(entity, messageOf(error));
      }
    }
    return failures;
  }

  /** Closes a draining entity that cannot resume, if that harms no one. */
  private async restart(entity: AdaptorEntity): Promise<void> {
    const { size } = entity.activities.open;
    if (size > 0) throw new StateError(`It is draining, with ${size} activities open. Wait, or deactivate it first.`);
    await entity.deactivate();
  }

  private setFailure(entity: AdaptorEntity, failure: string | undefined): void {
    const alarms = this.container.part(AlarmBoard);
    const message = `'${entity.name}' could not be activated: ${failure}`;
    entity.failure = failure;
    if (failure === undefined) alarms.clear(entity.source, 'activation');
    else alarms.raise({ source: entity.source, id: 'activation', level: 'major', message });
  }
}
