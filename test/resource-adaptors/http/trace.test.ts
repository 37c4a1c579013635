import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import { captureOf } from '../../../admin/tracing/capture.js';
import { dialogWithLadder } from '../../../admin/tracing/views.js';
import { maskMessage } from '../../../resource-adaptors/http/mask.js';
import { httpLayer } from '../../../resource-adaptors/http/trace-layer.js';
import { requestBytes, splitMessage } from '../../../resource-adaptors/http/wire.js';
import { afterTest, httpPeer } from '../../support/http-peer.js';
import { describeWith } from '../../support/needs.js';
import { dissectFile } from '../../support/tshark.js';
import { httpNode } from './rig.js';

const M = '********';
const post = (type: string, body: string | Buffer) =>
  requestBytes('POST', '/', { headers: { 'content-type': type }, body: Buffer.from(body) });

test('the values of all but harmless headers are masked, and so are passwords in the query', () => {
  const headers = { host: 'h', authorization: 'Basic eA==', cookie: 'a=b', 'x-odd': 'v' };
  const { startLine, headers: shown } = splitMessage(
    maskMessage(requestBytes('GET', '/s?user=u&p%61ssword=a;b&apiKey=k&shipping=1', { headers, body: undefined })),
  );
  expect(startLine).toBe(`GET /s?user=u&p%61ssword=${M}&apiKey=${M}&shipping=1 HTTP/1.1`);
  expect(shown).toEqual({ host: 'h', authorization: M, cookie: M, 'x-odd': M });
});

test.each([
  ['application/x-www-form-urlencoded', 'a=1&user%5Bpin%5D=12 34&b=2', `a=1&user%5Bpin%5D=${M}&b=2`],
  [
    'application/json',
    '{"a":{"newPin":1234,"b":"x"},"token":"a\\"b"}',
    `{"a":{"newPin":"${M}","b":"x"},"token":"${M}"}`,
  ],
  ['application/json', '{"credentials":{"u":["}",2]},"b":1}', `{"credentials":"${M}","b":1}`],
  ['application/json', '{"password": "cut sho', `{"password": "${M}"`],
  ['application/json', '{"url":"http://u:p@h/?key=k"}', `{"url":"http://${M}@h/?key=${M}"}`],
  ['text/xml', '<a pin="1"><Password>x</Password><b>y</b></a>', `<a pin="${M}"><Password>${M}</Password><b>y</b></a>`],
  ['multipart/form-data', '--b\r\nC: f; name="pwd"\r\n\r\nx\r\n--b--', `--b\r\nC: f; name="pwd"\r\n\r\n${M}\r\n--b--`],
  ['application/json', Buffer.from('{"pin":1}', 'utf16le'), M],
  ['text/plain', 'CON Enter your PIN: é', 'CON Enter your PIN: é'],
])('a body of %s is masked: %s', (type, body, masked) => {
  expect(maskMessage(post(type, body)).toString()).toBe(post(type, masked).toString());
});

test('a message cut anywhere is shown, and never with its password', () => {
  const headers = { authorization: 'ZZZZ', 'content-type': 'application/json' };
  const whole = requestBytes('POST', '/?token=ZZZZ', {
    headers,
    body: Buffer.from('{"secret":["ZZZZ"],"pin":"ZZZZ"}'),
  });
  for (let cut = 0; cut <= whole.length; cut++) expect(maskMessage(whole.subarray(0, cut)).includes('Z')).toBe(false);
  fc.assert(
    fc.property(fc.constantFrom('json', 'xml', 'multipart', 'form-urlencoded'), fc.string(), (type, body) => {
      const bytes = maskMessage(post(type, body));
      expect(httpLayer.show([{ bytes, direction: 'in', layer: 'http', peer: '' }])[0]!.summary).toBe('POST /');
    }),
  );
});

test('both halves are traced: an unclaimed request, and a refused one', async () => {
  const { container, http, url } = await httpNode({ listen: { port: 0 }, server: { maxBodyBytes: 10 } });
  const trace = container.tracing.start({ kind: 'adaptor', value: 'http' });
  await http.request({ url: `${url}/a` });
  await http.request({ url: `${url}/b`, body: 'more than ten octets' });
  const dialogs = await Promise.all(
    trace.dialogs.map((one) => dialogWithLadder({ container, secrets: new Secrets() }, trace, one)),
  );
  expect(
    dialogs.map(({ ladder }) =>
      ladder.map((step: any) => step.reason ?? `${step.direction} ${step.summary.slice(0, 7).trim()}`),
    ),
  ).toEqual([
    ['out GET /a', 'in 404 Not', 'completed'],
    ['in GET /a', 'out 404 Not', 'unclaimed'],
    ['out POST /b', 'in 413 Pay', 'completed'],
    ['in POST /b', 'out 413 Pay', 'refused'],
  ]);
});

describeWith(['tshark'], 'a capture of HTTP', () => {
  test('has sound TCP, for a message that was cut too', async () => {
    const peer = await httpPeer(({ url }) => (url === '/big' ? 'x'.repeat(100_000) : 'ok'));
    const { container, http } = await httpNode();
    const trace = container.tracing.start({ kind: 'adaptor', value: 'http' });
    for (const path of ['/big', '/small']) await http.request({ url: peer.url + path });
    const folder = mkdtempSync(join(tmpdir(), 'tslee-pcap-'));
    afterTest(() => rmSync(folder, { recursive: true }));
    writeFileSync(
      join(folder, 'a.pcap'),
      await buffer(captureOf({ container, secrets: new Secrets() }, trace, trace.dialogs)),
    );
    const packets = dissectFile(
      join(folder, 'a.pcap'),
      ['http.response.code', 'tcp.analysis.flags'],
      ['tcp.check_checksum:TRUE'],
    );
    expect(packets.flatMap(({ faults, fields }) => [...faults, ...fields['tcp.analysis.flags']!])).toEqual([]);
    expect(packets.flatMap(({ fields }) => fields['http.response.code'])).toEqual(['200', '200']);
  });
});
