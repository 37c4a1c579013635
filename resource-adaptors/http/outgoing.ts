import { unescape } from 'node:querystring';
import { EncodeError, type Duration } from '../../container/index.js';
import { encodeContent, type EncodedContent, type HttpContent } from './content.js';

/** A request to make. */
export interface HttpRequest extends HttpContent {
  /** An `http:` or `https:` URL. A user and password in it are sent as Basic authorization. */
  readonly url: string | URL;
  /** POST if there is a body, and otherwise GET, unless given. */
  readonly method?: string;
  /** One deadline for queueing, connecting and the whole response. The entity's `client.timeout` unless given. */
  readonly timeout?: Duration;
  /** Gives the request up; it then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface Outgoing extends EncodedContent {
  /** All that errors may say of the URL, since a path or a query can hold a key. */
  readonly origin: string;
  readonly path: string;
  readonly method: string;
}

/** Checks a request and puts it as it will travel. */
export function prepare(request: HttpRequest): Outgoing {
  const url = URL.parse(String(request.url));
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new EncodeError('expected a URL that starts with http:// or https://.', 'url');
  }
  const { headers, body } = encodeContent(request);
  const method = request.method?.toUpperCase() ?? (body ? 'POST' : 'GET');
  if (!/^[A-Z-]+$/.test(method) || method === 'CONNECT') {
    throw new EncodeError('expected a method such as GET or POST.', 'method');
  }
  if (url.username || url.password) {
    const credentials = `${unescape(url.username)}:${unescape(url.password)}`;
    headers['authorization'] ??= `Basic ${Buffer.from(credentials).toString('base64')}`;
  }
  headers['user-agent'] ??= 'tslee';
  return { origin: url.origin, path: url.pathname + url.search, method, headers, body };
}
