import type { Clock } from '../../base/clock.js';
import { ACCESS_LIMITS } from './limits.js';
import { digestOf, newSecret } from './secret.js';
import type { Token, Tokens } from './tokens.js';

/** Secrets that stand for a token for a while, and no longer than it lives: sessions, and the codes of links. */
export class Passes {
  private readonly byId = new Map<string, { readonly tokenId: string; readonly until: number }>();

  constructor(
    private readonly tokens: Tokens,
    private readonly clock: Clock,
    private readonly lifeMs: number,
  ) {}

  issue(token: Token): { secret: string; expiresAt: string } {
    const own: string[] = [];
    for (const id of this.byId.keys()) {
      const holder = this.holder(id);
      if (!holder) this.end(id);
      else if (holder.id === token.id) own.push(id);
    }
    if (own.length >= ACCESS_LIMITS.passesPerToken) this.end(own[0]!);
    const secret = newSecret();
    const until = Math.min(this.clock.wall() + this.lifeMs, token.expiresAt ? Date.parse(token.expiresAt) : Infinity);
    this.byId.set(digestOf(secret), { tokenId: token.id, until });
    return { secret, expiresAt: new Date(until).toISOString() };
  }

  holder(id: string): Token | undefined {
    const pass = this.byId.get(id);
    return pass && pass.until > this.clock.wall() ? this.tokens.live(pass.tokenId) : undefined;
  }

  end(id: string): void {
    this.byId.delete(id);
  }
}
