import type { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { LogLevel } from '../../container/facilities/tracer.js';
import type { Catalog, Library, ServiceCode } from './catalog.js';
import { conform, conformExcept, type Conformed, type Context } from './conform.js';
import { withDefaults } from './merge.js';
import { adaptorSchema, entryName, logLevel, serviceSchema } from './node-schema.js';
import { isMap, valueAt, type Path, type Plain, type PlainMap } from './plain.js';
import type { Problem } from './problem.js';
import type { Secrets } from './secrets.js';

/** One adaptor's or service's entry, expanded and validated. It is fit to use only if it has no problems. */
interface Entry {
  readonly name: string;
  readonly path: Path;
  /** Unexpanded, with its bundle's defaults. It may hold secrets. */
  readonly written: Plain;
  readonly active: boolean;
  readonly logLevel: LogLevel | undefined;
  /** Absent if the type or bundle is unknown. */
  readonly config: Conformed<unknown> | undefined;
  readonly normalised: PlainMap;
  readonly problems: readonly Problem[];
}

export interface AdaptorEntry extends Entry {
  readonly typeName: string | undefined;
  readonly type: AdaptorType | undefined;
  /** The service whose bundle declares it. */
  readonly owner?: string | undefined;
}

export interface ServiceEntry extends Entry {
  readonly bundle: string;
  readonly code: ServiceCode | undefined;
  readonly tracers: Readonly<Record<string, LogLevel>>;
  readonly priority: number;
  readonly links: Readonly<Record<string, string>>;
}

function textAt(input: Plain | undefined, key: string): string | undefined {
  const value = valueAt(input, [key]);
  return typeof value === 'string' ? value : undefined;
}

/** Past this length as JSON, a configuration is worth remembering. */
const LARGE = 65_536;
type Remembered = Map<string, { readonly json: string; readonly config: Conformed<unknown> }>;
const remembered = new WeakMap<Secrets, WeakMap<z.ZodType, Remembered>>();

/** Every change resolves the whole node, and must not pay for a large table that it leaves alone. A node has one `Secrets`. */
function conformOnce(written: Plain, schema: z.ZodType, context: Context, under: Path): Conformed<unknown> {
  const json = JSON.stringify(written);
  if (json.length < LARGE) return conform(written, schema, context, under);
  const bySchema = remembered.get(context.secrets) ?? new WeakMap<z.ZodType, Remembered>();
  const byPath = bySchema.get(schema) ?? (new Map() as Remembered);
  remembered.set(context.secrets, bySchema.set(schema, byPath));
  const last = byPath.get(under.join());
  if (last?.json === json) return last.config;
  const config = conform(written, schema, context, under);
  byPath.set(under.join(), { json, config });
  return config;
}

function finish(
  path: [string, string],
  written: Plain,
  head: Conformed<unknown>,
  schema: z.ZodType | undefined,
  context: Context,
): Entry {
  const [, name] = path;
  const config = schema && conformOnce(valueAt(written, ['config']) ?? null, schema, context, [...path, 'config']);
  const misnamed = entryName.safeParse(name).error?.issues ?? [];
  return {
    name,
    path,
    written,
    active: valueAt(head.input, ['active']) !== false,
    logLevel: logLevel.safeParse(valueAt(head.input, ['logLevel'])).data,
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
  types: Catalog['adaptorTypes'],
  context: Context,
): Promise<AdaptorEntry> {
  const path: [string, string] = ['adaptors', name];
  const head = conformExcept(['config'], written, adaptorSchema, context, path);
  const typeName = textAt(head.input, 'type');
  const type = await types.get(typeName ?? '')?.();
  if (!type && typeName !== undefined && !head.problems.some((problem) => problem.path[2] === 'type')) {
    const message = `There is no adaptor type '${typeName}'. ${suggest(typeName, types.keys())}`;
    head.problems.push({ path: [...path, 'type'], message });
  }
  return { ...finish(path, written, head, type?.config, context), typeName, type };
}

/** Expands and validates `services.NAME` from plain data, over the defaults of its bundle. */
export async function resolveService(
  name: string,
  given: Plain,
  library: Library,
  context: Context,
): Promise<ServiceEntry> {
  const path: [string, string] = ['services', name];
  const own = conformExcept(['config'], given, serviceSchema, context, path);
  const named = textAt(own.input, 'bundle');
  const unloaded: Problem[] = [];
  let code: ServiceCode | undefined;
  try {
    if (!own.problems.some((problem) => problem.path[2] === 'bundle')) code = await library.codeFor(name, named);
  } catch (error) {
    const place = named === undefined ? { path, atKey: true } : { path: [...path, 'bundle'] };
    unloaded.push(
      ...messageOf(error)
        .split('\n')
        .map((line) => ({ ...place, message: line.trim() })),
    );
  }
  const { priority = 0, links: declared = {}, config = {} } = code?.bundle?.descriptor ?? {};
  const written = withDefaults(given, { priority, links: declared, config: config as PlainMap })!;
  const head = conformExcept(['config'], written, serviceSchema, context, path);
  head.problems.push(...unloaded);
  const entry = finish(path, written, head, code?.definition.config, context);
  const links = serviceSchema.shape.links.safeParse(valueAt(head.input, ['links'])).data ?? {};
  const bundle = named ?? name;
  const normalised = { bundle, ...entry.normalised };
  const { tracers = {} } = head.value ?? {};
  return { ...entry, normalised, bundle, code, priority: head.value?.priority ?? 0, links, tracers };
}
