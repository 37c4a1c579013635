import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { LIMITS } from '../../../admin/descriptor/limits.js';
import { VERSIONS_KEPT } from '../../../admin/node/versions.js';
import { docExample, docPage } from '../../support/docs.js';
import { demoDescriptor, runTslee } from '../../support/node-process.js';

const cwd = mkdtempSync(join(tmpdir(), 'tslee-check-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function check(name: string, content: string | Buffer, env?: Record<string, string>) {
  writeFileSync(join(cwd, name), content);
  return runTslee(['check', name], { cwd, env });
}

test('the demo is printed with its defaults, and what is printed checks to the same', async () => {
  const first = await runTslee(['check', demoDescriptor]);
  expect(first).toMatchObject({ code: 0, stderr: '' });
  const { adaptors, services } = JSON.parse(first.stdout);
  expect(adaptors.ss7.config.associations.tools.listen).toEqual({ host: '127.0.0.1', port: 2906 });
  expect(services['ussd-gateway']).toMatchObject({
    bundle: 'ussd-gateway',
    config: { paging: { more: { key: '98' } } },
  });
  const asWindowsSavesIt = Buffer.from(`\uFEFF${first.stdout.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await check('again.json', asWindowsSavesIt)).toEqual(first);
});

test("the manual's node checks, and shows nothing from the environment", async () => {
  const env = { APP_TOKEN: 's3cret', POINT_CODE: '7771' };
  const { code, stdout } = await check('node.yaml', docExample('configuration.md', 'node'), env);
  expect(code).toBe(0);
  expect(stdout).toContain('${POINT_CODE:-2}');
  expect(stdout).not.toMatch(/s3cret|7771/);
  expect(await check('again.json', stdout, env)).toMatchObject({ code: 0, stdout });
});

test("the manual's slips give the manual's report, and nothing else", async () => {
  const stderr = docExample('configuration.md', 'slips-report');
  expect(await check('node.yaml', docExample('configuration.md', 'slips'))).toEqual({ code: 1, stdout: '', stderr });
});

test("the manual's limits are the code's", () => {
  const listed = [
    ...docPage('configuration.md')
      .split('## Limits')[1]!
      .matchAll(/\| (\d[\d,]*)( MiB)?/g),
  ];
  const values = listed.map(([, figure, mib]) => Number(figure!.replaceAll(',', '')) * (mib ? 2 ** 20 : 1));
  expect(values).toEqual([...Object.values(LIMITS), VERSIONS_KEPT]);
});

test.each([
  [['--version'], 0, /^\d+\.\d+\.\d+\n$/],
  [['--help'], 0, /run .*demo .*check .*sim.*decode.*encode/s],
  [['chek'], 2, /Did you mean check/],
  [['check'], 2, /missing required argument 'file'/],
  [['run', 'a.yaml', '--port-offset', 'x'], 2, /Give a number/],
  [['run', 'none.yaml'], 1, /^none.yaml: there is no such file.\n$/],
])('tslee %j exits with %d', async (args, code, output) => {
  const ended = await runTslee(args, { cwd });
  expect(ended.stdout + ended.stderr).toMatch(output);
  expect(ended.code).toBe(code);
});

test('a TCP and an SCTP listener may share a port, and two of one transport may not', async () => {
  const check = (transport: string) => {
    const file = join(cwd, `${transport}.yaml`);
    const second = `b: { listen: { port: 2905 }, transport: ${transport}, peerPointCodes: [3] }`;
    const associations = `{ a: { listen: { port: 2905 }, peerPointCodes: [1] }, ${second} }`;
    writeFileSync(file, `adaptors: { ss7: { type: ss7, config: { pointCode: 2, associations: ${associations} } } }`);
    return runTslee(['check', file]);
  };
  expect((await check('sctp')).stderr).toBe('');
  expect((await check('tcp')).stderr).toContain('listens on port 2905 too');
});
