import { expect, test } from '@jest/globals';
import { Link, OnEvent, Sbb } from 'tslee';
import { HttpAdaptor, HttpRequested, type HttpClient, type HttpExchange } from 'tslee/http';
import { testNode, type TestNodeOptions } from 'tslee/testing';

@Sbb('relay')
class Relay {
  constructor(@Link(HttpAdaptor, 'out') private readonly http: HttpClient) {}

  @OnEvent(HttpRequested, { initial: ({ path }) => path === '/relay' })
  async onRequested(request: HttpRequested, exchange: HttpExchange) {
    try {
      const response = await this.http.request({ url: `http://far.example/x?${request.query}`, body: request.body });
      exchange.respond({ status: response.status, body: response.text() });
    } catch (error) {
      exchange.respond({ status: 502, body: (error as Error).name });
    }
  }
}

const relay = (client = {}, more: TestNodeOptions = {}) =>
  testNode({ service: { Relay }, adaptors: { out: { type: 'http', config: { client } } }, ...more });

test('requests are answered by hand, oldest first', async () => {
  const node = await relay();
  const [first, second] = [await node.http.send('/relay?n=1', { json: [1] }), await node.http.send('/relay?n=2')];
  expect(() => first.expect(200)).toThrow(
    /no response yet[^]*the node sends POST http:\/\/far.example\/x\?n=1 '\[1\]'/,
  );
  const request = node.http.expectRequest('http://far.example/');
  expect([request.query.get('n'), request.json()]).toEqual(['1', [1]]);
  await request.respond({ status: 201, json: { a: 1 } });
  await expect(request.respond('again')).rejects.toThrow('already answered');
  await node.http.expectRequest(/n=2/).fail();
  expect(first.expect(201).json()).toEqual({ a: 1 });
  second.expect(502, 'UnavailableError');
  expect(() => second.expect(502, 'other')).toThrow("got 502 'UnavailableError'");
  expect(() => node.http.expectRequest()).toThrow('none is waiting');
  node.expectNothingOpen();
});

test("rules run on the fake clock, within the adaptor's own limits", async () => {
  const node = await relay({ timeout: '3s', maxResponseBytes: 5 });
  for (const [reply, after, status, body] of [
    ['soon', '2s', 200, 'soon'],
    ['late', '4s', 502, 'TimeoutError'],
    ['too long', '2s', 502, 'LimitError'],
  ] as const) {
    node.http.answer(/far/, reply, { after });
    const call = await node.http.send('/relay');
    await node.advance(1999);
    expect(call.response).toBeUndefined();
    await node.advance('5s');
    call.expect(status, body);
  }
  (await node.http.send('/other')).expect(404);
});

test("a rule's own error fails the step", async () => {
  const node = await relay();
  node.http.answer('', () => Promise.reject(new Error('wrong rule')));
  await expect(node.http.send('/relay')).rejects.toThrow('wrong rule');
});

test('a crash loses what is under way', async () => {
  const node = await relay();
  const call = await node.http.send('/relay');
  const request = node.http.expectRequest();
  await node.crash();
  await request.respond('too late');
  await node.advance('1m');
  expect([call.response, node.http.requests.length]).toEqual([undefined, 1]);
});
