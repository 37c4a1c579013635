import { createRequire, isBuiltin } from 'node:module';
import { compileFunction } from 'node:vm';
import { z } from 'zod';
import { ConfigError, messageOf } from '../../base/errors.js';
import { readDefinition, type ServiceDefinition } from '../services/service-definition.js';
import type { Bundle } from './format.js';
import { originOf } from './stack-traces.js';

export { bundleOf } from './stack-traces.js';

/** What a bundle shares with its host, by the name that it imports. Each is loaded only when a bundle needs it. */
export type HostModules = ReadonlyMap<string, () => Promise<object>>;

export interface LoadedBundle {
  readonly definition: ServiceDefinition;
  /** Drops what the host holds of the code, which is collected once nothing refers to `definition`. */
  readonly unload: () => void;
}

const requireBuiltin = createRequire(import.meta.url);

// A closure that names the origin puts it in the scope that all the bundle's functions keep alive.
const HOLD_ORIGIN = '\n;(() => __tsleeOrigin)();';

/** zod holds every schema that has `.meta({ id })` for good. */
const schemasById = z.globalRegistry._idmap;

async function requireFor({ descriptor, imports }: Bundle, modules: HostModules): Promise<(id: string) => unknown> {
  const { name } = descriptor;
  const shared = new Map<string, object>();
  for (const id of imports) {
    const load = modules.get(id);
    if (!load) {
      throw new ConfigError(
        `The bundle '${name}' needs '${id}', which this tslee lacks. Upgrade tslee, or build the bundle with this version.`,
      );
    }
    shared.set(id, await load());
  }
  return (id) => {
    if (isBuiltin(id)) return requireBuiltin(id) as unknown;
    if (shared.has(id)) return shared.get(id);
    const message = `'${id}' is not in the bundle '${name}'. Import it by a fixed name, so that the build includes it.`;
    throw Object.assign(new Error(message), { code: 'MODULE_NOT_FOUND' });
  };
}

function run(bundle: Bundle, require: (id: string) => unknown): Record<string, unknown> {
  const origin = originOf(bundle);
  const module = { exports: {} };
  try {
    const parameters = ['exports', 'require', 'module', '__tsleeOrigin'];
    const body = compileFunction(bundle.code + HOLD_ORIGIN, parameters, { filename: origin.filename });
    body.call(module.exports, module.exports, require, module, origin);
    return module.exports;
  } catch (cause) {
    const frames = String((cause as Partial<Error> | undefined)?.stack).split('\n');
    const own = frames.filter((line) => /^ +at .*bundle:/.test(line));
    const head = `The bundle '${bundle.descriptor.name}' failed as it was loaded: ${messageOf(cause)}`;
    throw new ConfigError([head, ...own].join('\n'), { cause });
  }
}

/** Runs a bundle's code and reads what it exports. Throws `ConfigError` if it fails, or exports nothing usable. */
export async function loadBundle(bundle: Bundle, modules: HostModules): Promise<LoadedBundle> {
  const require = await requireFor(bundle, modules);
  const before = new Map(schemasById);
  let added: [string, z.core.$ZodType][] = [];
  const unload = (): void => {
    for (const [id, schema] of added.splice(0)) if (schemasById.get(id) === schema) schemasById.delete(id);
  };
  try {
    let exported: Record<string, unknown>;
    try {
      exported = run(bundle, require);
    } finally {
      added = [...schemasById].filter(([id, schema]) => before.get(id) !== schema);
      // `unload` shares this scope, and must not hold the schemas of older versions.
      before.clear();
    }
    return { definition: readDefinition(bundle.descriptor.name, exported), unload };
  } catch (error) {
    unload();
    throw error;
  }
}
