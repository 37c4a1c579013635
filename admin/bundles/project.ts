import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { ConfigError, NotFoundError } from '../../base/errors.js';
import { readTextFile } from '../../base/text-file.js';
import { bundleSchema, type BundleDescriptor } from '../../container/bundles/descriptor.js';
import { conform, type Context } from '../descriptor/conform.js';
import { LIMITS } from '../descriptor/limits.js';
import { parseDescriptor, type DescriptorDocument } from '../descriptor/parse.js';
import { isMap, valueAt, type Plain } from '../descriptor/plain.js';
import { DescriptorError, type Problem } from '../descriptor/problem.js';
import { Secrets } from '../descriptor/secrets.js';
import { inputJsonSchema } from '../descriptor/shape.js';

const DESCRIPTOR_NAMES = ['bundle.yaml', 'bundle.yml', 'bundle.json'];

export interface Project {
  /** The folder as the user named it, for messages. */
  readonly dir: string;
  /** Its real, absolute path. */
  readonly root: string;
  readonly descriptor: BundleDescriptor;
  readonly document: DescriptorDocument;
}

/** No variables: a bundle must not depend on, or take secrets from, the shell that built it. */
export const buildContext = (): Context => ({ env: {}, portOffset: 0, secrets: new Secrets() });

function descriptorIn(dir: string): string {
  const stats = existsSync(dir) ? statSync(dir) : undefined;
  if (!stats) throw new NotFoundError(`${dir}: there is no such folder. 'tslee new' makes a project.`);
  if (!stats.isDirectory()) throw new ConfigError(`${dir}: this is a file. Name the project's folder.`);
  const [file, second] = DESCRIPTOR_NAMES.map((name) => join(dir, name)).filter((path) => existsSync(path));
  if (!file) throw new NotFoundError(`${dir}: this folder has no bundle.yaml. 'tslee new DIR' makes a project.`);
  if (second) throw new ConfigError(`${file} and ${second} both describe the bundle. Remove one.`);
  return file;
}

/** Splits off the `config` of an entry, which the node expands and checks. */
function withoutConfig(entry: Plain): Plain {
  return isMap(entry) && isMap(entry['config']) ? { ...entry, config: {} } : entry;
}

function configOf(entry: Plain | undefined): Record<string, unknown> {
  const config = valueAt(entry, ['config']);
  return isMap(config) ? config : {};
}

function readDescriptor(data: Plain): { descriptor?: BundleDescriptor; problems: Problem[] } {
  if (!isMap(data)) {
    const found = data === null ? 'The descriptor is empty' : 'This is not a descriptor';
    return { problems: [{ path: [], message: `${found}. It needs a line such as 'name: my-service'.` }] };
  }
  const written = data['adaptors'];
  const adaptors = isMap(written)
    ? Object.fromEntries(Object.entries(written).map(([name, entry]) => [name, withoutConfig(entry)]))
    : (written ?? null);
  const { value, problems } = conform(withoutConfig({ ...data, adaptors }), bundleSchema, buildContext());
  if (!value) return { problems };
  const { $schema: _forEditors, ...descriptor } = value;
  descriptor.config = configOf(data);
  for (const [name, entry] of Object.entries(descriptor.adaptors)) entry.config = configOf(valueAt(written, [name]));
  return { descriptor, problems };
}

/** Reads a project's `bundle.yaml`. Throws an error that gives the place of each problem. */
export async function readProject(dir: string): Promise<Project> {
  const file = descriptorIn(dir);
  const document = parseDescriptor(await readTextFile(file, LIMITS.fileBytes), file);
  const { descriptor, problems } = readDescriptor(document.data);
  if (descriptor && problems.length === 0) {
    const main = resolve(dir, descriptor.main);
    if (!existsSync(main) || !statSync(main).isFile()) {
      const message = `There is no file '${descriptor.main}'. Set 'main' to the file that exports the SBBs.`;
      problems.push({ path: ['main'], message });
    }
  }
  const placed = [...document.problems, ...problems.map((problem) => document.place(problem))];
  if (!descriptor || placed.length > 0) throw new DescriptorError(placed);
  return { dir, root: realpathSync(dir), descriptor, document };
}

/** The JSON Schema of `bundle.yaml`, for editors. */
export function bundleJsonSchema(): unknown {
  const version = z.union([bundleSchema.shape.version.unwrap(), z.number()]).optional();
  const schema = bundleSchema.extend({ version: version.describe(bundleSchema.shape.version.description!) });
  return inputJsonSchema(schema.meta({ title: 'tslee bundle descriptor' }));
}
