import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterEach } from '@jest/globals';

export interface Seen {
  method: string;
  url: string;
  headers: IncomingMessage['headers'];
  body: string;
  form: Record<string, string>;
}

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Runs after the present test. */
export const afterTest = (cleanUp: () => unknown) => void cleanUps.push(cleanUp);

/** An HTTP server on loopback, for one test. If `answer` gives a string, that is the response. */
export async function httpPeer(answer: (seen: Seen, response: ServerResponse) => unknown) {
  const peer = { url: '', seen: [] as Seen[], connections: 0 };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { method, url, headers } = request;
    const seen = { method: method!, url: url!, headers, body, form: Object.fromEntries(new URLSearchParams(body)) };
    peer.seen.push(seen);
    const reply = answer(seen, response);
    if (typeof reply === 'string') response.end(reply);
  });
  server.on('connection', () => peer.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  peer.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  afterTest(() => server.close().closeAllConnections());
  return peer;
}

/** Waits for something that real sockets bring about. */
export async function until(holds: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 10_000; !holds();) {
    if (Date.now() > deadline) throw new Error(`This never came to hold: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}
