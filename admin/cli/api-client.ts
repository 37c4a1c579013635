import { X509Certificate } from 'node:crypto';
import { statSync } from 'node:fs';
import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import type { ConnectionOptions } from 'node:tls';
import type { Command } from 'commander';
import { ConfigError, messageOf, TsleeError, UnavailableError } from '../../base/errors.js';
import { readCertificate } from '../access/tls.js';
import { readAddress, readToken } from '../api/access.js';
import type { ErrorBody } from '../api/errors.js';
import { API_LIMITS, API_PREFIX, type Route } from '../api/route.js';
import { packageRoot } from '../bundles/own-package.js';

export interface ClientFlags {
  readonly data?: string;
  readonly url?: string;
  readonly token?: string;
  readonly ca?: string;
  readonly json?: boolean;
}

export interface CallOptions {
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** Bytes are sent as they are, and anything else as JSON. */
  readonly body?: object;
}

/** Adds the flags that find a node, and `--json`. */
export function withClientFlags(command: Command): Command {
  return command
    .option('--data <dir>', "the running node's data folder (or TSLEE_DATA; default: ./data)")
    .option('--url <url>', "the node's admin address, in place of --data (or TSLEE_URL)")
    .option('--token <token>', 'the token for --url (or TSLEE_TOKEN)')
    .option('--ca <file>', 'a certificate to trust for an https --url (or TSLEE_CA)')
    .option('--json', 'print JSON, for scripts');
}

/** A route's path, with each value escaped: apiPath`/services/${name}`. */
export function apiPath(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

type Trust = Pick<ConnectionOptions, 'ca' | 'allowPartialTrustChain' | 'checkServerIdentity'>;

/** Trusts this very certificate, whatever names it holds: the data folder says that it is the node's. */
function pinned(certificate: string | undefined): Trust {
  if (certificate === undefined) return {};
  const { fingerprint256 } = new X509Certificate(certificate);
  return {
    ca: certificate,
    allowPartialTrustChain: true,
    checkServerIdentity: (_host, shown) =>
      shown.fingerprint256 === fingerprint256 ? undefined : new Error("its certificate is not the node's"),
  };
}

function whyUnreached(url: string, cause: NodeJS.ErrnoException): string {
  if (cause.code === 'ECONNREFUSED') return `No node answers at ${url}. Is it running?`;
  if (cause.code === 'EPROTO') return `${url} does not speak TLS. Try http://, or set admin.tls.`;
  if (/CERT|UNABLE_TO_VERIFY/.test(cause.code ?? '')) {
    return `The certificate of ${url} is not trusted (${messageOf(cause)}). Check it, or name its issuer with --ca FILE.`;
  }
  return `The node at ${url} did not answer (${messageOf(cause)}). Check its state before you try again.`;
}

/** The admin API of a running node. A refusal is thrown as a `TsleeError` with the node's code and message. */
export class ApiClient {
  constructor(
    readonly url: string,
    private readonly token: string,
    private readonly trust: Trust = {},
  ) {}

  async call<Reply>(method: Route['method'], path: string, options?: CallOptions): Promise<Reply> {
    return this.jsonOf<Reply>(await this.stream(method, path, options));
  }

  /** Gives a successful reply unread. */
  async stream(method: Route['method'], path: string, options: CallOptions = {}): Promise<IncomingMessage> {
    const response = await this.send(method, path, options).catch((cause: NodeJS.ErrnoException) => {
      throw new UnavailableError(whyUnreached(this.url, cause), { cause });
    });
    if (response.statusCode! < 300) return response;
    const { error } = await this.jsonOf<Partial<ErrorBody>>(response);
    throw error?.message ? new TsleeError(error.code, error.message) : this.stranger(response);
  }

  private send(method: string, path: string, { query = {}, body }: CallOptions): Promise<IncomingMessage> {
    const url = new URL(this.url + API_PREFIX + path);
    for (const [key, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(key, String(value));
    const raw = body instanceof Uint8Array;
    const bytes = raw ? body : body && Buffer.from(JSON.stringify(body));
    const type = raw ? 'application/octet-stream' : 'application/json';
    const headers = {
      authorization: `Bearer ${this.token}`,
      ...(bytes && { 'content-type': type, 'content-length': bytes.length }),
    };
    return new Promise((done, fail) => {
      const options = { method, headers, timeout: API_LIMITS.requestMs, ...this.trust };
      const request = (url.protocol === 'https:' ? https : http)(url, options, done).on('error', fail);
      request.on('timeout', () => request.destroy(new Error('timed out'))).end(bytes);
    });
  }

  private async jsonOf<Reply>(response: IncomingMessage): Promise<Reply> {
    try {
      return (JSON.parse(await text(response)) ?? {}) as Reply;
    } catch {
      throw this.stranger(response);
    }
  }

  private stranger({ statusCode }: IncomingMessage): Error {
    return new UnavailableError(`${this.url} did not answer as a tslee node does (HTTP ${statusCode}). Check --url.`);
  }
}

function isOwn(folder: string): boolean {
  try {
    return statSync(folder).uid === (process.getuid?.() ?? 0);
  } catch {
    return false;
  }
}

/** `./data`; then this user's `data` in the folders above, and the one that `npm start` uses. */
function usualFolders(): string[] {
  const others: string[] = [];
  for (let at = process.cwd(); dirname(at) !== at; at = dirname(at)) others.push(join(dirname(at), 'data'));
  return [resolve('data'), ...[...others, join(packageRoot, 'data')].filter(isOwn)];
}

/** Finds the node that the flags or the environment name. Flags come first. */
export function connect(flags: ClientFlags, env: NodeJS.ProcessEnv = process.env): ApiClient {
  const data = flags.data ?? (env['TSLEE_DATA'] || undefined);
  const url = flags.url ?? (flags.data === undefined ? env['TSLEE_URL'] || undefined : undefined);
  if (url !== undefined) {
    if (!/^https?:\/\/[^@]+$/.test(url) || !URL.canParse(url)) {
      throw new ConfigError("--url: give the node's admin address, such as http://127.0.0.1:8080.");
    }
    const token = flags.token ?? (env['TSLEE_TOKEN'] || (data && readToken(data)));
    if (!token) throw new ConfigError("--url needs --token, or TSLEE_TOKEN. It is in the data folder's 'admin-token'.");
    const ca = flags.ca ?? (env['TSLEE_CA'] || undefined);
    const trust = ca === undefined ? {} : { ca: readCertificate('--ca', ca).cert, allowPartialTrustChain: true };
    return new ApiClient(url.replace(/(\/api\/v1)?\/*$/, ''), token.trim(), trust);
  }
  for (const folder of data === undefined ? usualFolders() : [data]) {
    const address = readAddress(folder);
    if (address) return new ApiClient(address.url, flags.token ?? readToken(folder), pinned(address.certificate));
  }
  throw new UnavailableError(
    `No node is running on the data folder ${resolve(data ?? 'data')}. Start one with 'tslee demo' or ` +
      "'tslee run FILE', or say where yours is with --data DIR, or with --url and --token.",
  );
}

const printable = (line: string): string => line.replace(/\p{Cc}/gu, ' ');

/** Rows in columns, under a heading. Control characters become spaces. */
export function table(heading: readonly string[], rows: readonly (readonly (string | number | undefined)[])[]): string {
  const cells = [heading, ...rows].map((row) => row.map((cell) => printable(String(cell ?? ''))));
  const widths = heading.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** Prints a reply: as JSON under `--json`, and otherwise as `forPeople` words it. */
export function print<Reply>({ json }: ClientFlags, reply: Reply, forPeople: (reply: Reply) => string): void {
  process.stdout.write(`${json ? JSON.stringify(reply, undefined, 2) : forPeople(reply)}\n`);
}
