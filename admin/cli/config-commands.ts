import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { ConfigError, messageOf } from '../../base/errors.js';
import { valueAt, type PlainMap } from '../descriptor/plain.js';
import { escapeReferences } from '../descriptor/variables.js';
import type { Exported } from '../node/export.js';
import { apiPath, connect, withClientFlags, type ClientFlags } from './api-client.js';

interface ExportFlags extends ClientFlags {
  readonly bundles?: string;
}

async function save(file: string, content: string | Buffer): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  } catch (cause) {
    throw new ConfigError(`${file}: cannot be written (${messageOf(cause)}).`, { cause });
  }
}

function remarks({ masked, waiting, bundles }: Exported, flags: ExportFlags): string[] {
  const unsaved = flags.bundles === undefined ? bundles.map(({ service }) => service) : [];
  const lists: [string[], string][] = [
    [masked, 'Secrets are masked. Give each again, best as ${NAME}, before you run this'],
    [waiting, 'These rest on an inactive entity, and so are written as inactive'],
    [unsaved, 'To check or run this elsewhere, add --bundles DIR, which saves the code of'],
  ];
  return lists.filter(([names]) => names.length > 0).map(([names, remark]) => `${remark}: ${names.join(', ')}`);
}

async function exportConfig(file: string, flags: ExportFlags): Promise<void> {
  const client = connect(flags);
  const exported = await client.call<Exported>('GET', '/config');
  const { descriptor } = exported;
  for (const { service, digest } of flags.bundles === undefined ? [] : exported.bundles) {
    const path = resolve(
      flags.bundles!,
      `${encodeURIComponent(service)}-${encodeURIComponent(digest.slice(0, 12))}.tslee`,
    );
    await save(path, await buffer(await client.stream('GET', apiPath`/bundles/${digest}`)));
    // A path counts from the descriptor's folder, which standard output does not tell.
    const named = file === '-' ? path : relative(dirname(resolve(file)), path);
    const services = descriptor['services'] as PlainMap;
    services[service] = { ...(valueAt(services, [service]) as PlainMap), bundle: escapeReferences(named) };
  }
  const text =
    flags.json || /\.json$/i.test(file)
      ? `${JSON.stringify(descriptor, undefined, 2)}\n`
      : (await import('yaml')).stringify(descriptor, { lineWidth: 0, aliasDuplicateObjects: false });
  if (file === '-') process.stdout.write(text);
  else await save(file, text);
  for (const remark of remarks(exported, flags)) console.error(remark);
}

export function register(program: Command): void {
  const config = program.command('config').description("export a running node's configuration");
  withClientFlags(config.command('export'))
    .description('write the descriptor in force, with the changes made since the start')
    .argument('[file]', 'where to write it; - is standard output', '-')
    .option('--bundles <dir>', 'also save the deployed bundles there, and have the descriptor name them')
    .action(exportConfig);
}
