// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, ...args) {
  const { status } = spawnSync(command, args, {
    stdio: ['ignore', 2, 2],
    shell: command === 'npm' && process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs `step` unless `stamp` shows that it last ran on the same `inputs`. */
function whenChanged(stamp, inputs, step) {
  const hash = createHash('sha256').update(process.versions.modules);
  for (const file of inputs) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  step();
  writeFileSync(stamp, digest);
}

function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name),
  );
}

whenChanged('node_modules/.tslee-installed', ['package-lock.json'], () => {
  console.error('Installing dependencies…');
  run('npm', 'ci', '--include=dev', '--loglevel=error');
});

const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include.flatMap(filesUnder);
whenChanged('dist/.built', ['tsconfig.json', 'package-lock.json', ...sources], () => {
  console.error('Building…');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, 'node_modules/typescript/bin/tsc');
  chmodSync('dist/admin/cli/main.js', 0o755);
});
