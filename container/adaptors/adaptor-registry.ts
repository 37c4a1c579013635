import { ConfigError, NotFoundError, UnavailableError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Container } from '../container.js';
import { AdaptorEntity } from './adaptor-entity.js';
import type { AdaptorType } from './adaptor-type.js';

/** The adaptor entities, and the order in which they rest on each other. */
export class AdaptorRegistry {
  private readonly entities = new Map<string, AdaptorEntity>();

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

  /** Activates these and what they rest on. One that fails leaves the others running; gives each failure by name. */
  async activate(names: readonly string[]): Promise<Map<string, unknown>> {
    const failures = new Map<string, unknown>();
    for (const entity of this.inOrder(names.map((name) => this.get(name)))) {
      try {
        const down = entity.restsOn.find((lower) => failures.has(lower.entity));
        if (down) throw new UnavailableError(`It rests on '${down.entity}', which could not be activated.`);
        await entity.activate();
      } catch (error) {
        failures.set(entity.name, error);
      }
    }
    return failures;
  }
}
