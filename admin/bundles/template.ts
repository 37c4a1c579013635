const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

const descriptor = (name: string): string => `# yaml-language-server: $schema=.tslee/bundle.schema.json
name: ${/^[a-z]/i.test(name) && !/^(null|true|false)$/i.test(name) ? name : `'${name}'`}
version: 0.1.0
description: Answers *200#
main: src/index.ts
`;

const service = (name: string): string => `import { OnEvent, Sbb } from 'tslee';
import { UssdDialled, type UssdSession } from 'tslee/map';

@Sbb('hello')
export class HelloSbb {
  @OnEvent(UssdDialled, { initial: (dialled) => dialled.code === '*200#' })
  async onDialled(dialled: UssdDialled, session: UssdSession): Promise<void> {
    // For a menu: const choice = await session.ask('1 Balance\\n2 Tariff');
    session.end('Hello from ${name}');
  }
}
`;

const test = `import { test } from 'node:test';
import { testNode } from 'tslee/testing';
import * as service from './index.js';

test('*200# says hello', async () => {
  const node = await testNode({ service });
  const session = await node.dial('*200#');
  session.expectEnd(/^Hello/);
});
`;

const readme = (name: string): string => `# ${name}

A tslee service. It answers the USSD code \`*200#\`. There is nothing to install.

| Command                  | Does                                                   |
| ------------------------ | ------------------------------------------------------ |
| \`npm test\`               | runs \`src/*.test.ts\`, with no network                  |
| \`tslee build\`            | checks the types, and writes the bundle into \`dist/\`   |
| \`tslee deploy .\`         | builds it and installs it on a running node            |
| \`tslee dev\`              | deploys it again whenever you save                     |
| \`tslee sim dial '*200#'\` | dials it on the demo node, which \`tslee demo\` starts   |

\`deploy\` and \`dev\` find the node through \`--data DIR\`, its data folder, or \`--url\` and \`--token\`. If \`tslee\` is not on
your PATH, write \`node tslee.mjs\` in its place.

The service is in \`src/index.ts\`, and its name and defaults are in \`bundle.yaml\`. \`.tslee/\` tells your editor and
\`npm test\` where tslee is. Git ignores it; in a fresh clone, \`tslee build\` or \`tslee test\` writes it again.
`;

// tslee is not on the public registry, so a project must never depend on that name or run it with npx.
const launcher = `// Runs the tslee that last worked on this project, or else the one on the PATH. It never downloads one.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const link = new URL('.tslee/bin', import.meta.url);
const bin = existsSync(link) ? readFileSync(link, 'utf8') : '';
const args = process.argv.slice(2);
const { status, error } = existsSync(bin)
  ? spawnSync(process.execPath, [bin, ...args], { stdio: 'inherit' })
  : spawnSync('tslee', args, { stdio: 'inherit', shell: process.platform === 'win32' });
if (error) console.error("tslee was not found. Put it on the PATH, or run its 'build' command on this folder once.");
process.exit(status ?? 1);
`;

/** The files of a new project, by path. */
export function templateFiles(name: string): Record<string, string> {
  const scripts = { build: 'node tslee.mjs build', test: 'node tslee.mjs test', dev: 'node tslee.mjs dev' };
  const compilerOptions = {
    target: 'ES2023',
    lib: ['ES2023'],
    module: 'Preserve',
    strict: true,
    experimentalDecorators: true,
    useDefineForClassFields: false,
    isolatedModules: true,
    skipLibCheck: true,
    noEmit: true,
  };
  return {
    'bundle.yaml': descriptor(name),
    'src/index.ts': service(name),
    'src/index.test.ts': test,
    'README.md': readme(name),
    'package.json': json({ name: name.toLowerCase(), private: true, type: 'module', scripts }),
    'tsconfig.json': json({ extends: './.tslee/tsconfig.json', compilerOptions }),
    'tslee.mjs': launcher,
    '.gitignore': 'node_modules/\ndist/\ndata/\n.tslee/\n',
  };
}
