import { describe, expect, test } from '@jest/globals';
import { buildProject } from '../../../admin/bundles/build.js';
import { readProject } from '../../../admin/bundles/project.js';
import { docExample } from '../../support/docs.js';
import { project, sbb } from './rig.js';

type Files = Parameters<typeof project>[0];

const build = (files: Files, checkTypes = false) => buildProject(project(files), { checkTypes });
const entry = (parts: Parameters<typeof sbb>[0]) => ({ 'src/index.ts': sbb(parts) });
const failure = (files: Files, checkTypes = false) =>
  build(files, checkTypes).then(
    () => 'it was built',
    (error) => error.message,
  );

describe('types', () => {
  const http = "import type { HttpExchange, HttpRequested } from 'tslee/http';";

  test.each([
    ['event', '_request: HttpRequested, session: UssdSession', /'UssdDialled'.*'HttpRequested'/],
    ['activity', '_dialled: UssdDialled, exchange: HttpExchange', /'UssdSession'.*'HttpExchange'/],
  ])('a handler with the wrong %s fails, with its place and its code', async (_what, parameters, types) => {
    const message = await failure(entry({ top: http, parameters }), true);
    expect(message).toMatch(/src\/index\.ts:7:4: error: The method's parameters do not fit/);
    expect(message).toContain('7 |   @OnEvent(UssdDialled');
    expect(message).toMatch(types);
  });

  test("Node's, zod's and rxjs's types are there with nothing installed", async () => {
    const top = "import { hostname } from 'node:os'; import { z } from 'zod'; import { of } from 'rxjs';";
    const using = (type: string) =>
      entry({
        top,
        body: `const all: ${type}[] = [hostname(),\nz.string().parse('')];\nof('').subscribe((x: ${type}) => x);`,
      });
    expect((await build(using('string'), true)).bundle.imports).toEqual(['rxjs', 'tslee', 'tslee/map', 'zod']);
    expect(await failure(using('number'), true)).toContain('has 3 errors');
  });

  test("the project's tsconfig is honoured", async () => {
    const files = (compilerOptions: object) => ({
      ...entry({ top: "import { same } from '@/same';", body: "session.end(same('a'));" }),
      'src/same.ts': 'export const same = (x) => x;',
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./src/*'] }, ...compilerOptions } }),
    });
    expect(await failure(files({}), true)).toMatch(/same\.ts:1:22: .*implicitly has an 'any'/);
    expect(await failure(files({ strict: false }), true)).toBe('it was built');
    expect(await failure(files({ strikt: false }), true)).toMatch(/tsconfig\.json:1:\d+: .*Did you mean 'strict'/);
  });
});

describe('code', () => {
  const dependency = (code: string) => ({
    ...entry({ top: "import text from 'dep';", body: 'session.end(text);' }),
    'node_modules/dep/index.js': code,
    'node_modules/dep/addon.node': 'binary',
  });

  test('the same sources give the same digest in any folder, and a dependency is bundled in', async () => {
    const [a, b, other] = await Promise.all(
      ['one', 'one', 'two'].map((text) => build(dependency(`module.exports = 'from ${text}';`))),
    );
    expect(a!.text).toBe(b!.text);
    expect(a!.bundle.code).toContain('from one');
    expect(other!.bundle.digest).not.toBe(a!.bundle.digest);
  });

  test('a timer at the top level does not outlive the build', async () => {
    expect(await failure(entry({ top: 'setInterval(() => undefined, 10);' }))).toBe('it was built');
  });

  test.each<[Files, RegExp]>([
    [entry({ top: "import 'tslee/mpa';" }), /index\.ts:3:8: .*no entry 'tslee\/mpa'\. Did you mean 'tslee\/map'/],
    [entry({ top: "import 'left-out';" }), /install it in the project/],
    [entry({ body: 'const = 1;' }), /index\.ts:9:11: error/],
    [dependency("module.exports = require('./addon.node');"), /dep\/index\.js:1:\d+: .*native module/],
    [dependency("module.exports = require('bindings')('addon');"), /native module/],
    [{ 'src/index.ts': 'export const a = 1;' }, /exports no SBB/],
    [entry({ top: "throw new Error('early');" }), /loaded: early\n.*hello\/src\/index\.ts:3:7/],
    [entry({ top: 'process.exit(0);' }), /ended the process/],
  ])('fault %# is explained', async (files, message) => {
    expect(await failure(files)).toMatch(message);
  });
});

describe('bundle.yaml', () => {
  const settings = entry({
    top: `import { defineAdaptor, defineConfig, z } from 'tslee';
      export const Settings = defineConfig(z.strictObject({ greeting: z.string(), url: z.url(), retries: z.int() }));
      export const Feed = defineAdaptor({ type: 'feed', config: z.strictObject({ port: z.int() }), create: () => null as never });`,
  });

  test("the manual's example builds, and keeps its references for the node", async () => {
    const { bundle } = await build({ ...settings, 'bundle.yaml': docExample('bundles.md', 'descriptor') });
    expect(bundle.descriptor).toMatchObject({
      version: '1.10',
      config: { greeting: 'Hello', url: '${CRM_URL}' },
      adaptors: { prices: { type: 'feed', active: true, config: { port: 7001 } } },
    });
  });

  test.each([
    ['name: a\npriorty: 1', /bundle\.yaml:2:1: priorty: .*Did you mean 'priority'/],
    ['name: a b', /bundle\.yaml:1:7: name: /],
    ['', /is empty/],
    ['name: a\nmain: x.ts', /bundle\.yaml:2:7: main: There is no file 'x.ts'/],
    ['name: a\nconfig: 5', /bundle\.yaml:2:9: config: /],
    ['name: a\nconfig:\n  greting: x', /bundle\.yaml:3:3: config.greting: .*Did you mean 'greeting'/],
    ['name: a\nconfig:\n  retries: many', /bundle\.yaml:3:12: config.retries: /],
    ['name: a\nadaptors:\n  b: { type: fed }', /bundle\.yaml:3:14: .*Did you mean 'feed'/],
  ])('%j is refused', async (text, message) => {
    expect(await failure({ ...settings, 'bundle.yaml': text })).toMatch(message);
  });

  test('it may be saved as UTF-16 with CRLF', async () => {
    const dir = project({ 'bundle.yaml': Buffer.from('\uFEFFname: hello\r\nversion: 2\r\n', 'utf16le') });
    expect((await readProject(dir)).descriptor).toMatchObject({ name: 'hello', version: '2' });
  });
});
