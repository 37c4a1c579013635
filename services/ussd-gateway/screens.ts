import { LimitError } from 'tslee';
import type { UssdSession } from 'tslee/map';
import { MAX_INPUTS } from './application-session.js';
import type { Settings } from './config.js';
import { paginate } from './pages.js';

/** A handset on which a text of any length can be shown. Paging keys go no further than this. */
export class Screens {
  constructor(
    readonly session: UssdSession,
    private readonly settings: Settings,
    /** Given for a pushed session, to gather the replies in. */
    private readonly pushed?: string[],
  ) {}

  /** Gives the first reply, on whichever page, that is not a paging key shown there. */
  async ask(text: string): Promise<string> {
    const { more, back } = this.settings.paging;
    const pages = this.pagesOf(text, false);
    for (let at = 0; ;) {
      const reply = await this.show(pages[at]!);
      if (reply.trim() === more.key && at < pages.length - 1) at++;
      else if (reply.trim() === back.key && at > 0) at--;
      else return this.note(reply);
    }
  }

  /** Ends the session with the last page. Any reply but "back" moves towards it. */
  async end(text: string): Promise<void> {
    const pages = this.pagesOf(text, true);
    for (let at = 0; at < pages.length - 1;) {
      const reply = await this.show(pages[at]!);
      at += reply.trim() === this.settings.paging.back.key && at > 0 ? -1 : 1;
    }
    const last = pages.at(-1);
    if (!this.pushed) return this.session.end(last);
    // Only the handset's acknowledgement tells that a push arrived.
    if (last) await this.session.notify(last, { timeout: this.settings.replyTimeout });
    this.session.end();
  }

  private note(reply: string): string {
    if (this.pushed && this.pushed.push(reply) > MAX_INPUTS) {
      throw new LimitError(`The session has had more than ${MAX_INPUTS} inputs.`);
    }
    return reply;
  }

  private show(page: string): Promise<string> {
    return this.session.ask(page, { timeout: this.settings.replyTimeout });
  }

  private pagesOf(text: string, final: boolean): string[] {
    const { paging } = this.settings;
    return paginate(text, { ...paging, maxOctets: Math.min(paging.maxOctets, this.session.maxScreenOctets) }, final);
  }
}
