import type { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { ServiceDefinition } from '../../container/services/service-definition.js';
import type { Catalog } from './catalog.js';
import { conform, conformExcept, type Conformed, type Context } from './conform.js';
import { adaptorSchema, entryName, serviceSchema } from './node-schema.js';
import { isMap, valueAt, type Path, type Plain, type PlainMap } from './plain.js';
import type { Problem } from './problem.js';

/** One adaptor's or service's entry, expanded and validated. It is fit to use only if it has no problems. */
interface Entry {
  readonly name: string;
  readonly path: Path;
  readonly active: boolean;
  /** Absent if the type or bundle is unknown. */
  readonly config: Conformed<unknown> | undefined;
  readonly normalised: PlainMap;
  readonly problems: readonly Problem[];
}

export interface AdaptorEntry extends Entry {
  readonly typeName: string | undefined;
  readonly type: AdaptorType | undefined;
}

export interface ServiceEntry extends Entry {
  readonly definition: ServiceDefinition | undefined;
  readonly priority: number;
  readonly links: Readonly<Record<string, string>>;
}

function textAt(input: Plain | undefined, key: string): string | undefined {
  const value = valueAt(input, [key]);
  return typeof value === 'string' ? value : undefined;
}

function finish(
  path: [string, string],
  written: Plain,
  head: Conformed<unknown>,
  schema: z.ZodType | undefined,
  context: Context,
): Entry {
  const [, name] = path;
  const config = schema && conform(valueAt(written, ['config']) ?? null, schema, context, [...path, 'config']);
  const misnamed = entryName.safeParse(name).error?.issues ?? [];
  return {
    name,
    path,
    active: valueAt(head.input, ['active']) !== false,
    config,
    normalised: { ...(isMap(head.normalised) && head.normalised), config: config?.normalised ?? {} },
    problems: [
      ...misnamed.map(({ message }) => ({ path, atKey: true, message: `${message}.` })),
      ...head.problems,
      ...(config?.problems ?? []),
    ],
  };
}

/** Expands and validates `adaptors.NAME` from plain data. */
export async function resolveAdaptor(
  name: string,
  written: Plain,
  catalog: Catalog,
  context: Context,
): Promise<AdaptorEntry> {
  const path: [string, string] = ['adaptors', name];
  const head = conformExcept(['config'], written, adaptorSchema, context, path);
  const typeName = textAt(head.input, 'type');
  const type = await catalog.adaptorTypes.get(typeName ?? '')?.();
  if (!type && typeName !== undefined && !head.problems.some((problem) => problem.path[2] === 'type')) {
    const message = `There is no adaptor type '${typeName}'. ${suggest(typeName, catalog.adaptorTypes.keys())}`;
    head.problems.push({ path: [...path, 'type'], message });
  }
  return { ...finish(path, written, head, type?.config, context), typeName, type };
}

/** Expands and validates `services.NAME` from plain data. */
export async function resolveService(
  name: string,
  written: Plain,
  catalog: Catalog,
  context: Context,
): Promise<ServiceEntry> {
  const path: [string, string] = ['services', name];
  const head = conformExcept(['config'], written, serviceSchema, context, path);
  const given = textAt(head.input, 'bundle');
  const bundle = given ?? name;
  const definition = await catalog.bundles.get(bundle)?.();
  if (!definition && !head.problems.some((problem) => problem.path[2] === 'bundle')) {
    const message = `There is no service '${bundle}'. ${suggest(bundle, catalog.bundles.keys())}`;
    if (given !== undefined) head.problems.push({ path: [...path, 'bundle'], message });
    else head.problems.push({ path, atKey: true, message: `${message} To use a name of your own, add 'bundle'.` });
  }
  const entry = finish(path, written, head, definition?.config, context);
  const links = serviceSchema.shape.links.safeParse(valueAt(head.input, ['links'])).data ?? {};
  const normalised = { bundle, ...entry.normalised };
  return { ...entry, normalised, definition, priority: head.value?.priority ?? 0, links };
}
