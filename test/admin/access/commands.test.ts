import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readToken } from '../../../admin/api/access.js';
import { demoDescriptor, runTslee, startNode } from '../../support/node-process.js';
import { remove, scratch } from './rig.js';

test('the demo prints a link that logs in, and the commands manage tokens', async () => {
  const node = await startNode({ command: ['demo'] });
  try {
    const tslee = (...args: string[]) => runTslee([...args, '--data', node.dataDir]);
    const follow = async (text: string) => {
      const [, url, code] = /(http:\S+)\/#login=(\w+)/.exec(text)!;
      const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ code }) };
      const { session } = (await (await fetch(`${url}/api/v1/login`, post)).json()) as any;
      return (await fetch(`${url}/api/v1/whoami`, { headers: { authorization: `Bearer ${session}` } })).json();
    };
    await node.waitFor(/#login=\w+\n/);
    expect(await follow(node.stdout)).toMatchObject({ name: 'admin', role: 'admin', demo: true });
    const token = (await tslee('token', 'create', 'noc', '--role', 'viewer', '--expires-in', '1h')).stdout.trim();
    expect(await follow((await tslee('console', '--token', token)).stdout)).toMatchObject({ role: 'viewer' });
    expect((await tslee('token', 'list')).stdout).toMatch(/^noc +viewer .* admin /m);
    expect((await tslee('token', 'revoke', 'noc')).stdout).toBe('Revoked noc.\n');
    expect((await tslee('audit', '--search', 'revoke')).stdout).toMatch(/admin .* done +DELETE \/api\/v1\/tokens\/noc/);
    expect(node.stdout + node.stderr).not.toContain(readToken(node.dataDir));
  } finally {
    await node.stop();
  }
}, 60_000);

(spawnSync('openssl', ['version']).error ? test.skip : test)(
  'TLS is trusted through the data folder or --ca, and not otherwise (needs openssl)',
  async () => {
    const folder = scratch();
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const set = (keyFile: string) => [`admin.tls.certificate=${cert}`, `admin.tls.key=${keyFile}`];
    const node = await startNode({ set: set(key) });
    try {
      const list = (...flags: string[]) => runTslee(['token', 'list', ...flags]);
      const remote = ['--url', `https://localhost:${node.port(8080)}`, '--token', readToken(node.dataDir)];
      expect(await list('--data', node.dataDir)).toMatchObject({ code: 0, stderr: '' });
      expect(await list(...remote, '--ca', cert)).toMatchObject({ code: 0, stderr: '' });
      expect(await list(...remote)).toMatchObject({ code: 1, stderr: expect.stringContaining('--ca FILE') });
      expect(node.stdout + node.stderr).not.toMatch(/login=|[0-9a-f]{64}/);
      const wrong = ['run', demoDescriptor, '--data', folder, ...set(cert).flatMap((pair) => ['--set', pair])];
      expect(await runTslee(wrong)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^admin.tls.key: /m) });
    } finally {
      await node.stop();
      remove(folder);
    }
  },
  60_000,
);
