import { DecodeError, EncodeError } from '../../container/index.js';

/** The headers and body of a message to send. Give at most one of `form`, `json` and `body`. */
export interface HttpContent {
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as `application/x-www-form-urlencoded`. */
  readonly form?: Readonly<Record<string, string>> | URLSearchParams;
  /** Sent as `application/json`. */
  readonly json?: unknown;
  /** Text is sent as `text/plain` in UTF-8, and bytes as `application/octet-stream`. */
  readonly body?: string | Uint8Array;
}

/** The headers and body of a message that has arrived. */
export interface HttpMessage {
  /** By lower-case name. A repeated header's values are joined with a comma. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Uint8Array;
  /** The body, read by its byte-order mark, else by its declared charset, else as UTF-8. Throws `DecodeError`. */
  text(): string;
  /** Throws `DecodeError` when the body is not JSON. */
  json(): unknown;
  /** The fields of a URL-encoded body. */
  form(): URLSearchParams;
}

export interface EncodedContent {
  readonly headers: Record<string, string>;
  readonly body: Uint8Array | undefined;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** The transport sets these; a service's own would break the framing. */
const FRAMING = new Set(['content-length', 'transfer-encoding', 'connection', 'keep-alive', 'upgrade', 'expect']);

/** Throws `EncodeError`, which never quotes a header's value. */
export function encodeContent(content: HttpContent): EncodedContent {
  const [type, body] = bodyOf(content) ?? [];
  const headers: Record<string, string> = type ? { 'content-type': type } : {};
  for (const [name, value] of Object.entries(content.headers ?? {})) {
    if (!HEADER_NAME.test(name)) throw new EncodeError('a name has a character that HTTP forbids.', 'headers');
    if (typeof value !== 'string' || !HEADER_VALUE.test(value)) {
      throw new EncodeError('the value must be one line of Latin-1 text.', `headers.${name}`);
    }
    if (!FRAMING.has(name.toLowerCase())) headers[name.toLowerCase()] = value;
  }
  return { headers, body: typeof body === 'string' ? Buffer.from(body) : body };
}

function bodyOf({ form, json, body }: HttpContent): [type: string, body: string | Uint8Array] | undefined {
  if ([form, json, body].filter((given) => given !== undefined).length > 1) {
    throw new EncodeError('give only one of form, json and body.', 'body');
  }
  if (form !== undefined) return ['application/x-www-form-urlencoded', new URLSearchParams(form).toString()];
  if (json !== undefined) return ['application/json', JSON.stringify(json)];
  if (typeof body === 'string') return ['text/plain; charset=utf-8', body];
  return body && ['application/octet-stream', body];
}

/** Its errors never quote the body, which may hold what a subscriber typed. */
export class ReceivedMessage implements HttpMessage {
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Whether reading the body has failed. */
  malformed = false;

  constructor(
    headers: Readonly<Record<string, string | string[] | undefined>>,
    readonly body: Uint8Array,
  ) {
    this.headers = Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name, Array.isArray(value) ? value.join(', ') : value]),
    );
  }

  text(): string {
    const declared = /;\s*charset\s*=\s*"?([\w.:-]{1,40})/i.exec(this.headers['content-type'] ?? '')?.[1];
    const charset = markedCharset(this.body) ?? declared ?? 'utf-8';
    try {
      const decoder = new TextDecoder(charset, { fatal: true });
      // Unless it streams, Node 20 reads windows-1252 as ISO 8859-1, and loses the euro sign.
      return decoder.decode(this.body, { stream: true }) + decoder.decode();
    } catch {
      throw this.fault(`it cannot be read as ${charset}. Send UTF-8, or name the charset in Content-Type.`);
    }
  }

  json(): unknown {
    const text = this.text();
    try {
      return JSON.parse(text);
    } catch {
      throw this.fault('it is not JSON.');
    }
  }

  form(): URLSearchParams {
    return new URLSearchParams(this.text());
  }

  private fault(reason: string): DecodeError {
    this.malformed = true;
    return new DecodeError(reason, 'body', 0);
  }
}

function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}
