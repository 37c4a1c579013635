import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { LogLevel } from '../../container/facilities/tracer.js';
import type { Catalog, Library } from '../descriptor/catalog.js';
import type { Context } from '../descriptor/conform.js';
import type { AdaptorEntry, ServiceEntry } from '../descriptor/entries.js';
import type { Path, Plain } from '../descriptor/plain.js';
import { DescriptorError, type Problem } from '../descriptor/problem.js';
import { resolveNode } from '../descriptor/resolve.js';

export type Entry = AdaptorEntry | ServiceEntry;

/** An entry's name among alarms and log levels, from any path within it. */
export const sourceOf = ([section, name]: Path): string => `${section === 'adaptors' ? 'adaptor' : 'service'}:${name}`;

/** Problems that are in no file. */
export const unplaced = (problems: readonly Problem[]): DescriptorError =>
  new DescriptorError(problems.map((problem) => ({ ...problem, source: '' })));

export function lowersOf({ type, config }: AdaptorEntry): string[] {
  return config?.value === undefined ? [] : (type?.restsOn?.(config.value) ?? []).map(({ entity }) => entity);
}

/** What a node should be running. An entry with faults is set aside, and the rest can run without it. */
export class Plan {
  readonly adaptors = new Map<string, AdaptorEntry>();
  readonly services = new Map<string, ServiceEntry>();
  /** By source. */
  readonly faults = new Map<string, Problem[]>();

  constructor(
    /** The configuration in force: unexpanded, with what flags gave. */
    readonly data: Plain = {},
    readonly adaptorTypes: Catalog['adaptorTypes'] = new Map(),
  ) {}

  static async of(data: Plain, library: Library, context: Context): Promise<Plan> {
    const { adaptors, services, adaptorTypes, problems } = await resolveNode(data, library, context);
    const plan = new Plan(data, adaptorTypes);
    for (const entry of adaptors) plan.adaptors.set(entry.name, entry);
    for (const entry of services) plan.services.set(entry.name, entry);
    plan.setAside(problems);
    return plan;
  }

  adaptor(name: string): AdaptorEntry {
    return found(this.adaptors, name, 'adaptor entity');
  }

  service(name: string): ServiceEntry {
    return found(this.services, name, 'service');
  }

  sound(entry: Entry | undefined): boolean {
    return entry !== undefined && !this.faults.has(sourceOf(entry.path));
  }

  /** The sound ones, each after those that it rests on. */
  adaptorsInOrder(): AdaptorEntry[] {
    const placed = new Map<string, AdaptorEntry>();
    for (let before = -1; placed.size > before;) {
      before = placed.size;
      for (const entry of this.adaptors.values()) {
        if (this.sound(entry) && lowersOf(entry).every((lower) => placed.has(lower))) placed.set(entry.name, entry);
      }
    }
    return [...placed.values()];
  }

  /** The entities that are wanted active, and rest only on such. */
  up(): Set<string> {
    const up = new Set<string>();
    for (const entry of this.adaptorsInOrder()) {
      if (entry.active && lowersOf(entry).every((lower) => up.has(lower))) up.add(entry.name);
    }
    return up;
  }

  /** The sources that have a level of their own. */
  logLevels(): Map<string, LogLevel> {
    const levels = new Map<string, LogLevel>();
    for (const entry of [...this.adaptors.values(), ...this.services.values()]) {
      const source = sourceOf(entry.path);
      if (entry.logLevel) levels.set(source, entry.logLevel);
      const tracers = 'tracers' in entry ? entry.tracers : {};
      for (const [tracer, level] of Object.entries(tracers)) levels.set(`${source}/${tracer}`, level);
    }
    return levels;
  }

  /** Sets aside the entries that have these problems, and the entities that rest on them. */
  setAside(problems: readonly Problem[]): void {
    const add = (problem: Problem): void => {
      const source = sourceOf(problem.path);
      if (!this.faults.get(source)?.push(problem)) this.faults.set(source, [problem]);
    };
    problems.forEach(add);
    const standing = new Set(this.adaptorsInOrder().map(({ name }) => name));
    for (const entry of this.adaptors.values()) {
      if (standing.has(entry.name) || !this.sound(entry)) continue;
      const lower = lowersOf(entry).find((name) => !standing.has(name));
      add({ path: entry.path, message: `It rests on '${lower}', which has a fault or rests on it in turn.` });
    }
  }
}

function found<T>(entries: ReadonlyMap<string, T>, name: string, kind: string): T {
  const entry = entries.get(name);
  if (!entry) throw new NotFoundError(`There is no ${kind} '${name}'. ${suggest(name, entries.keys())}`);
  return entry;
}
