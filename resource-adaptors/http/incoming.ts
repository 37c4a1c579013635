import type { IncomingMessage } from 'node:http';
import { ReceivedMessage } from './content.js';
import type { HttpRequested } from './exchange.js';

/** A request as services see it. */
export class ReceivedRequest extends ReceivedMessage implements HttpRequested {
  readonly method: string;
  readonly path: string;
  readonly query: URLSearchParams;

  constructor(
    { method = 'GET', url = '/', headers }: Pick<IncomingMessage, 'method' | 'url' | 'headers'>,
    body: Uint8Array,
  ) {
    super(headers, body);
    // RFC 9112 §3.2.2: the target may be a whole URL.
    const [, path, query] = /^(?:https?:\/\/[^/?]*)?([^?]*)(.*)$/is.exec(url)!;
    this.method = method;
    this.path = path || '/';
    this.query = new URLSearchParams(query);
  }
}

/** The whole body, or `undefined` as soon as it is known to be too large. Rejects if the client leaves. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > maxBytes) return resolve(undefined);
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxBytes) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', reject);
  });
}
