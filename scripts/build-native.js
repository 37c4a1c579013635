// Compiles the SCTP addon into build/, unless it is fresh. It is the package's install script, so it never fails:
// the reason is kept for whoever asks for SCTP. It needs no node-gyp, and so neither Python nor a download.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
process.chdir(join(dirname(script), '..'));
const [ADDON, STAMP, PROBLEM] = ['build/sctp.node', 'build/sctp.stamp', 'build/sctp.problem'];

function nodeHeaders() {
  const roots = [process.env.npm_config_nodedir, join(dirname(process.execPath), '..')].filter(Boolean);
  const found = roots.map((root) => join(root, 'include/node')).find((path) => existsSync(join(path, 'node_api.h')));
  if (found) return found;
  throw new Error("Node's C headers are missing. Install them (libnode-dev, nodejs-devel), or set npm_config_nodedir");
}

function compile() {
  const [compiler, ...given] = (process.env.CXX?.trim() || 'c++').split(/\s+/);
  const addonApi = dirname(createRequire(script).resolve('node-addon-api/package.json'));
  const output = `${ADDON}.${process.pid}`;
  const flags = [
    ...['-std=c++17', '-O1', '-Wall', '-Wextra', '-fPIC', '-shared', '-fvisibility=hidden', '-fstack-protector-strong'],
    ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-isystem', nodeHeaders(), '-isystem', addonApi],
    // libuv calls back into the addon after a worker thread has unloaded it.
    '-Wl,-z,nodelete',
  ];
  const run = spawnSync(compiler, [...given, ...flags, '-o', output, 'native/sctp.cc'], { encoding: 'utf8' });
  if (run.error) throw new Error(`there is no C++ compiler ('${compiler}'). Install one, such as the package g++`);
  if (run.status !== 0) {
    const first = run.stderr.split('\n').find((line) => line.includes('error')) ?? `status ${run.status}`;
    throw new Error(`${compiler} failed (${first}). It needs C++17 and the kernel's headers (linux-libc-dev)`);
  }
  process.stderr.write(run.stderr);
  renameSync(output, ADDON);
}

function build() {
  const hash = createHash('sha256').update(process.arch).update(readFileSync(script));
  for (const file of readdirSync('native')) if (/\.(cc|h)$/.test(file)) hash.update(readFileSync(`native/${file}`));
  const digest = hash.digest('hex');
  if (existsSync(ADDON) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === digest) return;
  mkdirSync('build', { recursive: true });
  try {
    compile();
    writeFileSync(STAMP, digest);
    rmSync(PROBLEM, { force: true });
  } catch (error) {
    rmSync(ADDON, { force: true });
    writeFileSync(PROBLEM, error.message.split('\n')[0]);
    throw error;
  }
}

try {
  if (process.platform === 'linux') build();
} catch (error) {
  console.error(`tslee will run without kernel SCTP: ${error.message}.`);
}
