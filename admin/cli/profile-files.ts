import { createWriteStream } from 'node:fs';
import { lstat, rename, rm } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { messageOf, UnavailableError } from '../../base/errors.js';
import { readBytes } from '../../base/text-file.js';
import { FILE_FORMATS } from '../../container/profiles/files/write.js';
import type { ImportResult } from '../../container/profiles/import.js';
import { PROFILE_LIMITS } from '../../container/profiles/limits.js';
import { apiPath, connect, print, type ClientFlags } from './api-client.js';

interface ImportFlags extends ClientFlags {
  readonly replace?: boolean;
  readonly dryRun?: boolean;
  readonly encoding?: string;
  readonly decimal?: string;
  readonly ignoreUnknown?: boolean;
}

function showImport({ dryRun, rows, added, updated, removed }: ImportResult): string {
  const counts = `${rows} ${rows === 1 ? 'row' : 'rows'}: ${added} added, ${updated} updated, ${removed} removed.`;
  return dryRun ? `Would import ${counts} Nothing was changed.` : `Imported ${counts}`;
}

/** An export that is cut short must not pass for a whole one, nor take the place of the last. */
async function saveWhole(source: Readable, file: string): Promise<void> {
  const existing = await lstat(file).catch(() => undefined);
  if (existing && !existing.isFile()) return pipeline(source, createWriteStream(file));
  const part = `${file}.${process.pid}.part`;
  try {
    await pipeline(source, createWriteStream(part, { mode: existing?.mode }));
    await rename(part, file);
  } finally {
    await rm(part, { force: true });
  }
}

export function registerFileCommands(command: (usage: string, about: string) => Command): void {
  command('import <table> <file>', 'import CSV, JSON or JSON Lines, all or nothing; - is standard input')
    .option('--replace', 'remove the rows that the file lacks, in place of merging')
    .option('--dry-run', 'check and count, and change nothing')
    .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1252')
    .addOption(new Option('--decimal <mark>', "the numbers' decimal mark").choices(['point', 'comma']))
    .option('--ignore-unknown', 'leave out columns that the table lacks')
    .action(async (name: string, path: string, flags: ImportFlags) => {
      const { dryRun, encoding, decimal, ignoreUnknown } = flags;
      const client = connect(flags);
      const file = path === '-' ? 'standard input' : basename(path);
      const body = await readBytes(path, PROFILE_LIMITS.importBytes, path === '-' ? process.stdin : undefined);
      const query = { mode: flags.replace ? 'replace' : 'merge', dryRun, encoding, decimal, ignoreUnknown, file };
      print(
        flags,
        await client.call<ImportResult>('POST', apiPath`/profiles/${name}/import`, { query, body }),
        showImport,
      );
    });

  command('export <table> [file]', 'write all rows, without secrets, to a file or to standard output')
    .addOption(new Option('--format <format>', "default: the file's extension, or csv").choices(FILE_FORMATS))
    .option('--plain', 'CSV for a program: no byte-order mark, and no apostrophe before phone numbers')
    .action(
      async (name: string, file: string | undefined, flags: ClientFlags & { format?: string; plain?: boolean }) => {
        const byName = FILE_FORMATS.find((format) => extname(file ?? '').toLowerCase() === `.${format}`);
        const query = { format: flags.format ?? byName ?? (flags.json ? 'json' : 'csv'), plain: flags.plain };
        const source = await connect(flags).stream('GET', apiPath`/profiles/${name}/export`, { query });
        try {
          await (file === undefined || file === '-' ? pipeline(source, process.stdout) : saveWhole(source, file));
        } catch (cause) {
          if ((cause as NodeJS.ErrnoException).code === 'EPIPE') return;
          throw new UnavailableError(`The export was not finished: ${messageOf(cause)}.`, { cause });
        }
      },
    );
}
