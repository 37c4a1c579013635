import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Clock, Timer } from '../../base/clock.js';
import { LimitError, messageOf, NotFoundError, TsleeError } from '../../base/errors.js';
import { Serial } from '../../base/serial.js';
import type { Store } from '../../container/store/store.js';
import { ensureToken, replaceToken, tokenWrittenAt } from '../api/access.js';
import type { Role } from '../api/route.js';
import { tokenInfo } from '../api/schemas/access.js';
import type { Secrets } from '../descriptor/secrets.js';
import { ACCESS_LIMITS, RETRY_MS } from './limits.js';
import { digestOf, newSecret } from './secret.js';

const TABLE = 'access:tokens';
const FIRST = 'admin';
/** An empty file needs no room, so it can record a revocation on a full disk. */
const MARKER = 'revoked-';

export const ANONYMOUS = 'anonymous';

export interface Token {
  /** The digest of its secret. */
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  readonly service?: string;
  readonly createdAt: string;
  readonly createdBy?: string;
  readonly expiresAt?: string;
}

export type TokenRequest = Pick<Token, 'name' | 'role' | 'service' | 'createdBy'> & { readonly expiresIn?: number };

function readRow(value: string): Omit<Token, 'id'> | undefined {
  try {
    return tokenInfo.parse(JSON.parse(value));
  } catch {
    return undefined;
  }
}

/** The stored tokens, and the one in the data folder's file. */
export class Tokens {
  private readonly byId = new Map<string, Token>();
  /** Revoked, but still in the store. */
  private readonly leftovers = new Set<string>();
  private readonly changes = new Serial();
  private readonly retry: Timer;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly folder: string,
    private readonly secrets: Secrets,
  ) {
    this.retry = clock.timer(() => void this.purge().catch(() => undefined));
  }

  async load(): Promise<void> {
    this.adoptFirst(ensureToken(this.folder));
    for (const file of readdirSync(this.folder)) {
      if (/^revoked-[0-9a-f]{64}$/.test(file)) this.leftovers.add(file.slice(MARKER.length));
    }
    for (let after: string | undefined; ;) {
      const rows = await this.store.scan(TABLE, { after, limit: 500 });
      if (rows.length === 0) break;
      for (const { key: id, value } of rows) {
        const token = readRow(value);
        if (token && !this.leftovers.has(id)) this.byId.set(id, { ...token, id });
      }
      after = rows.at(-1)!.key;
    }
    if (this.leftovers.size > 0) this.retry.start(RETRY_MS);
  }

  list(): Token[] {
    return [...this.byId.values()].sort((a, b) => a.name.localeCompare(b.name, 'en'));
  }

  /** Undefined once it is revoked or has expired. */
  live(id: string | undefined): Token | undefined {
    const token = this.byId.get(id ?? '');
    return token?.expiresAt !== undefined && Date.parse(token.expiresAt) <= this.clock.wall() ? undefined : token;
  }

  named(name: string): Token | undefined {
    return [...this.byId.values()].find((token) => token.name === name);
  }

  get first(): Token {
    return this.named(FIRST)!;
  }

  create({ expiresIn, ...rest }: TokenRequest): Promise<Token & { token: string }> {
    return this.changes.run(async () => {
      if (rest.name === ANONYMOUS || this.named(rest.name)) {
        throw new TsleeError('duplicate', `The name '${rest.name}' is taken. Choose another, or revoke that token.`);
      }
      if (this.byId.size >= ACCESS_LIMITS.tokens) {
        throw new LimitError(`There are ${ACCESS_LIMITS.tokens} tokens, which is the limit. Revoke some.`);
      }
      const after = (ms: number): string => new Date(this.clock.wall() + ms).toISOString();
      const info = { ...rest, createdAt: after(0), expiresAt: expiresIn === undefined ? undefined : after(expiresIn) };
      const token = newSecret();
      const id = digestOf(token);
      await this.store.commit({ writes: [{ op: 'put', table: TABLE, key: id, value: JSON.stringify(info) }] });
      this.byId.set(id, { ...info, id });
      return { ...info, id, token };
    });
  }

  /** It stops working before anything is written. */
  async revoke(name: string): Promise<Token> {
    const token = this.named(name);
    if (!token) throw new NotFoundError(`There is no token '${name}'. 'tslee token list' shows them.`);
    if (name === FIRST) {
      this.adoptFirst(replaceToken(this.folder));
      this.byId.delete(token.id);
      return token;
    }
    this.byId.delete(token.id);
    this.leftovers.add(token.id);
    await this.purge().catch(() => this.mark(token));
    return token;
  }

  close(): void {
    this.retry.stop();
  }

  private adoptFirst(secret: string): void {
    const id = digestOf(secret);
    this.secrets.add(secret);
    this.byId.set(id, { id, name: FIRST, role: 'admin', createdAt: tokenWrittenAt(this.folder).toISOString() });
  }

  private mark({ id, name }: Token): void {
    try {
      writeFileSync(join(this.folder, MARKER + id), '', { mode: 0o600, flush: true });
    } catch (cause) {
      const advice = 'Make room on the disk before a restart, or it will work again.';
      throw new TsleeError('store-full', `'${name}' is revoked, but not on disk (${messageOf(cause)}). ${advice}`);
    }
  }

  private async purge(): Promise<void> {
    try {
      for (const key of this.leftovers) {
        await this.store.commit({ writes: [{ op: 'delete', table: TABLE, key }] });
        this.leftovers.delete(key);
        rmSync(join(this.folder, MARKER + key), { force: true });
      }
    } catch (error) {
      this.retry.start(RETRY_MS);
      throw error;
    }
  }
}
