import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll } from '@jest/globals';
import { projectRoot } from '../../support/docs.js';

export const GUEST_NEEDS = ['linux.uml', 'c++', 'ip', 'ps', 'kmod'];
/** For a hang. On a busy host the guest takes minutes to load a node. */
const LIMIT_S = 600;

/** Runs a program of this folder once, in a guest, before the suite's tests. Gives what it saw, by case. */
export function inGuest(program: string): (name: string) => any {
  let output = { stdout: '', stderr: '' };
  beforeAll(
    async () => {
      // Always a guest, even where the host has SCTP: the programs add addresses and lose packets.
      const env = { ...process.env, KERNEL_SCTP_GUEST: '1', KERNEL_SCTP_TIMEOUT: String(LIMIT_S) };
      const args = [process.execPath, `test/interop/sctp-guest/${program}`];
      output = await promisify(execFile)('test/tools/with-kernel-sctp', args, { cwd: projectRoot, env });
    },
    (LIMIT_S + 20) * 1000,
  );
  return (name) => {
    const lines = output.stdout.split('\n').filter((line) => line.startsWith('{'));
    const found = lines.map((line) => JSON.parse(line)).find((line) => line.name === name);
    if (!found || found.seen?.error) throw new Error(`${found?.seen.error ?? 'It did not run'}\n${output.stderr}`);
    return found.seen;
  };
}
