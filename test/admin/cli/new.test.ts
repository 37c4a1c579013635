import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { readProject } from '../../../admin/bundles/project.js';
import { createProject } from '../../../admin/bundles/scaffold.js';
import { parseBundle } from '../../../container/bundles/format.js';
import { projectRoot } from '../../support/docs.js';
import { runTslee } from '../../support/node-process.js';
import { project, scratch } from '../bundles/rig.js';

const dir = join(scratch, 'my service #1');
const inProject = (command: string, ...args: string[]) => spawnSync(command, args, { cwd: dir, encoding: 'utf8' });

beforeAll(async () => expect(await runTslee(['new', dir])).toMatchObject({ code: 0 }));

test('a new project passes npm test with nothing installed', () => {
  const { status, stdout } = inProject('npm', 'test');
  expect(stdout).toMatch(/pass 1\n.*fail 0/);
  expect(status).toBe(0);
  expect(existsSync(join(dir, 'node_modules'))).toBe(false);
});

test('it builds from a fresh clone, and then an editor finds all its types', async () => {
  rmSync(join(dir, '.tslee'), { recursive: true });
  expect(await runTslee(['build'], { cwd: dir })).toMatchObject({ code: 0, stderr: '' });
  expect(parseBundle(readFileSync(join(dir, 'dist/my-service-1.tslee'), 'utf8')).descriptor.name).toBe('my-service-1');
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  expect(inProject(process.execPath, tsc)).toMatchObject({ status: 0, stdout: '' });
});

test('its test fails, at a line of the TypeScript, once the service says something else', async () => {
  const file = join(dir, 'src/index.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace('Hello from', 'Goodbye from'));
  const { code, stdout } = await runTslee(['test', dir]);
  expect(code).toBe(1);
  expect(stdout).toMatch(/src\/index\.test\.ts:\d+/);
});

test('a project with no tests does not pass', async () => {
  expect(await runTslee(['test', project()])).toMatchObject({ code: 1, stderr: expect.stringContaining('no tests') });
});

test('a folder that is not empty is refused', () => {
  expect(() => createProject(project())).toThrow('not empty');
});

test.each([
  ['Café menu.v2', 'Cafe-menu-v2'],
  ['007', '007'],
  ['null', 'null'],
  ['_x_', 'x_'],
  ['меню', 'service'],
  ['a'.repeat(70), 'a'.repeat(64)],
])('the folder %s gives the name %s', async (folder, name) => {
  createProject(join(scratch, folder));
  expect((await readProject(join(scratch, folder))).descriptor.name).toBe(name);
});
