import { afterAll, expect, test } from '@jest/globals';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { docExample, projectRoot } from '../support/docs.js';
import { freePortOffset, TsleeProcess } from '../support/node-process.js';

const block = (name: string) => docExample('tutorial.md', name);
const home = mkdtempSync(join(tmpdir(), 'tslee-tutorial-'));
const folder = join(home, 'tslee-tutorial');
let demo: TsleeProcess | undefined;
let offset: number;

afterAll(async () => {
  await demo?.stop();
  rmSync(home, { recursive: true, force: true });
});

/** Runs commands as typed in the second terminal, with the page's own remedy for ports in use. Gives the words shown. */
async function type(commands: string): Promise<string> {
  const moved = commands.replace(/^tslee sim .*/gm, `$& --port-offset ${offset}`);
  const script = `shopt -s expand_aliases\nset -e\n${block('ready')}${moved}`;
  // Without the developer's TSLEE_ variables, which could name a node of their own.
  const options = { cwd: projectRoot, env: { PATH: process.env.PATH, HOME: home }, timeout: 120_000 };
  const { stdout } = await promisify(execFile)('bash', ['-c', script], options);
  return stdout.replace(/[│\s]+/g, ' ');
}

async function startDemo(): Promise<void> {
  const [, ...args] = block('demo').trim().split(' ');
  demo = new TsleeProcess([...args, '--port-offset', String(offset)], { cwd: folder });
  await demo.waitFor(/keeps running/);
}

test('the tutorial leads from nothing to a menu on the demo node', async () => {
  offset = await freePortOffset();
  await type('');
  await startDemo();
  expect(await type(block('new'))).toContain(block('hello').trim());

  writeFileSync(join(folder, 'cafe/src/index.test.ts'), block('test'));
  await expect(type(block('run-test'))).rejects.toMatchObject({
    stdout: expect.stringContaining("sees the last screen 'Hello from cafe'"),
  });
  writeFileSync(join(folder, 'cafe/src/index.ts'), block('menu'));
  expect(await type(block('run-test'))).toMatch(/pass 1 .*fail 0/);
  expect(await type(block('dial'))).toContain(block('thanks').trim());

  expect((await demo!.stop('SIGINT')).code).toBe(0);
  await startDemo();
  expect(await type("tslee sim dial '*200#' 1")).toContain('We are open from 8 to 5.');
}, 300_000);
