import type { X509Certificate } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { forbidden } from './access.js';

export const SECURITY_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy':
    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
} as const;

const bare = (name: string): string => name.toLowerCase().replace(/^\[|[\].]$/g, '');

/** Keeps pages of other sites from using an operator's browser to reach the node. */
export class Site {
  private readonly names: ReadonlySet<string>;

  constructor(
    private readonly hosts: readonly string[],
    listenHost: string,
    private readonly certificate?: X509Certificate,
  ) {
    this.names = new Set(['localhost', listenHost, ...hosts].map(bare));
  }

  /** Another site may link to a `page`, which needs no token and changes nothing. */
  check(headers: IncomingHttpHeaders, page: boolean): void {
    const { host = '', origin, 'sec-fetch-site': site } = headers;
    const name = bare(/^(\[[\da-f:.]+]|[\w.-]{1,253})(:\d{1,5})?$/i.exec(host)?.[1] ?? '');
    // Only a name can be pointed at this node by someone else's DNS, so any address will do.
    if (!isIP(name) && !this.names.has(name) && !(name && this.certificate?.checkHost(name))) {
      throw forbidden(`This node does not answer to the name '${name}'. If it should, add that to admin.hosts.`);
    }
    if (page && headers['sec-fetch-dest'] === 'document') return;
    const ownSite = site === undefined || site === 'same-origin' || site === 'none';
    if (!ownSite || (origin !== undefined && !this.isOwn(origin, host, site === 'same-origin'))) {
      throw forbidden('A page of another site may not call this node. Behind a proxy, pass on the Host header.');
    }
  }

  private isOwn(origin: string, host: string, vouched: boolean): boolean {
    if (!/^https?:/.test(origin) || !URL.canParse(origin)) return false;
    const url = new URL(origin);
    // A proxy may have put its own Host in place of the browser's.
    return url.host === host.toLowerCase() || (vouched && this.hosts.some((each) => bare(each) === bare(url.hostname)));
  }
}
