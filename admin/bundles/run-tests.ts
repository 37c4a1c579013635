import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NotFoundError } from '../../base/errors.js';
import { compile, type ResolveHost } from './compile.js';
import { refreshLink } from './editor-link.js';
import { readProject } from './project.js';
import { isTest, sourceFolders } from './sources.js';

/** CommonJS dependencies need a `require`, which an ES module lacks. */
const BANNER =
  "import { createRequire as __requireFor } from 'node:module'; const require = __requireFor(import.meta.url);";

const resolveHost: ResolveHost = (name, kind) => {
  const url = import.meta.resolve(name);
  return { path: kind === 'require-call' ? fileURLToPath(url) : url, external: true };
};

/** Runs a project's `*.test.ts` files with node:test, against the running tslee. Gives whether all passed. */
export async function runTests(dir: string, namePattern?: string): Promise<boolean> {
  const project = await readProject(dir);
  const { root } = project;
  refreshLink(root);
  const tests = [...sourceFolders(root)].flatMap(([folder, files]) =>
    files.filter(isTest).map((file) => join(folder, file)),
  );
  if (tests.length === 0) throw new NotFoundError(`${dir}: there are no tests. Name a test's file NAME.test.ts.`);
  const outdir = realpathSync(mkdtempSync(join(tmpdir(), 'tslee-test-')));
  try {
    await compile(project, resolveHost, {
      entryPoints: tests,
      format: 'esm',
      banner: { js: BANNER },
      outbase: root,
      outdir,
      outExtension: { '.js': '.mjs' },
      sourcemap: 'inline',
    });
    const compiled = tests.map((file) => join(outdir, file.slice(root.length)).replace(/\.\w+$/, '.mjs'));
    const flags = ['--enable-source-maps', '--test', '--test-reporter=spec'];
    if (namePattern !== undefined) flags.push(`--test-name-pattern=${namePattern}`);
    // Inside another node:test run, this variable would have ours run nothing and pass.
    const { NODE_TEST_CONTEXT: _outer, ...env } = process.env;
    const child = spawn(process.execPath, [...flags, ...compiled], { cwd: root, env, stdio: 'inherit' });
    const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
    process.once('SIGINT', passOn).once('SIGTERM', passOn);
    const [code] = (await once(child, 'exit')) as [number | null];
    process.off('SIGINT', passOn).off('SIGTERM', passOn);
    return code === 0;
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}
