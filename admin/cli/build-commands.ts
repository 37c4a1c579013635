import type { Command } from 'commander';
import type { ClientFlags } from './api-client.js';
import { EXIT } from './exit-codes.js';

const PROJECT = "the project's folder";

export function register(program: Command): void {
  program
    .command('new')
    .description('make a project for a service, with a test')
    .argument('<dir>', 'a new or empty folder; the service is named after it')
    .action(async (dir: string) => (await import('./new.js')).create(dir));

  program
    .command('build')
    .description("check a project's types, and make its bundle")
    .argument('[dir]', PROJECT, '.')
    .option('--out <file>', "where to write it, in place of the project's dist/NAME.tslee")
    .action(async (dir: string, { out }: { out?: string }) => (await import('./build.js')).build(dir, out));

  program
    .command('test')
    .description("run a project's *.test.ts files")
    .argument('[dir]', PROJECT, '.')
    .option('--name <pattern>', 'run only the tests whose names match this regular expression')
    .action(async (dir: string, { name }: { name?: string }) => {
      const { runTests } = await import('../bundles/run-tests.js');
      if (!(await runTests(dir, name))) process.exitCode = EXIT.failed;
    });

  program
    .command('dev')
    .description('deploy a project now and whenever it is saved')
    .argument('[dir]', PROJECT, '.')
    .option('--data <dir>', "the running node's data folder")
    .option('--url <url>', "the address of the node's admin API")
    .option('--token <token>', "the node's admin token")
    .action(async (dir: string, flags: ClientFlags) => (await import('./dev.js')).dev(dir, flags));
}
