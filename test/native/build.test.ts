import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { loadSctp } from '../../native/sctp.js';
import { projectRoot } from '../support/docs.js';
import { describeWith } from '../support/needs.js';

let root: string;

/** Runs the install script of a copy of the package. */
function install(env: Record<string, string> = {}) {
  return spawnSync('npm', ['run', '--silent', 'install'], {
    cwd: root,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

describeWith(['c++'], 'building the addon', () => {
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'tslee-native-'));
    for (const path of ['package.json', 'native', 'scripts/build-native.js']) {
      cpSync(join(projectRoot, path), join(root, path), { recursive: true });
    }
    symlinkSync(join(projectRoot, 'node_modules'), join(root, 'node_modules'));
  });
  afterEach(() => rmSync(root, { recursive: true }));

  test('with no compiler the install passes, SCTP says why it is missing, and building again mends it', () => {
    expect(() => loadSctp(root)).toThrow(/no install script ran\. Run 'node .*build-native\.js'/);
    const without = install({ CXX: 'no-such-compiler' });
    expect(without).toMatchObject({ status: 0, stderr: expect.stringContaining('without kernel SCTP') });
    expect(() => loadSctp(root)).toThrow(/no C\+\+ compiler .* g\+\+\. Then run 'node .*build-native\.js'/);

    expect(install()).toMatchObject({ status: 0, stderr: '' });
    const hasSctp = () => existsSync('/proc/net/sctp');
    let outcome = 'loaded';
    try {
      loadSctp(root);
    } catch (error: any) {
      outcome = error.message;
    }
    expect(outcome).toMatch(hasSctp() ? /^loaded$/ : /^This kernel offers no SCTP .*modprobe sctp/);
  });

  test("another machine's addon says how to replace it", () => {
    mkdirSync(join(root, 'build'));
    writeFileSync(join(root, 'build/sctp.node'), 'not for this machine');
    expect(() => loadSctp(root)).toThrow(/does not load: .*Delete .*sctp\.node and run/);
  });

  test('the package ships the source, and no binary', () => {
    mkdirSync(join(root, 'build'));
    writeFileSync(join(root, 'build/sctp.node'), '');
    writeFileSync(join(root, 'scripts/setup.js'), '');
    const [{ files }] = JSON.parse(
      execFileSync('npm', ['pack', '--dry-run', '--json'], { cwd: root, encoding: 'utf8', stdio: 'pipe' }),
    );
    expect(files.map(({ path }: any) => path).sort()).toEqual([
      'native/addresses.h',
      'native/records.h',
      'native/sctp.cc',
      'package.json',
      'scripts/build-native.js',
    ]);
  });
});
