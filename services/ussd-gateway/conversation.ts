import { messageOf, TimeoutError, type Clock, type Tracer } from 'tslee';
import type { HttpClient } from 'tslee/http';
import { ApplicationSession, type Caller, type Outcome } from './application-session.js';
import type { Settings } from './config.js';
import { walkMenus } from './menu-walk.js';
import { networkCodeOf } from './network-code.js';
import type { Screens } from './screens.js';
import type { Application, Target } from './targets.js';

/** Who a session is with, and what they dialled or were sent. */
export interface Party {
  readonly sessionId: string;
  readonly serviceCode: string;
  readonly msisdn: string;
  readonly imsi?: string;
}

/** What dialled and pushed sessions have in common. `about` names the session in the log. */
export class Conversation {
  private application: ApplicationSession | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly http: HttpClient,
    private readonly clock: Clock,
    private readonly tracer: Tracer,
    private readonly about: Readonly<Record<string, string>>,
  ) {}

  /** Leads the subscriber from `start` to the last screen. */
  async lead(start: Target, inputs: string[], party: Party, screens: Screens): Promise<void> {
    const target = await walkMenus(start, inputs, screens, this.settings);
    if (target.end !== undefined) return screens.end(target.end);
    const application = this.engage(target as Application, inputs, party);
    const { signal } = screens.session;
    let reply = await application.step(signal);
    while (!reply.end) reply = await application.step(signal, await screens.ask(reply.text));
    await screens.end(reply.text);
  }

  /** Makes this the application that `report` tells. */
  engage(target: Application, inputs: string[], { sessionId, serviceCode, msisdn, imsi }: Party): ApplicationSession {
    const { settings } = this;
    const caller: Caller = {
      sessionId,
      serviceCode,
      phoneNumber: msisdn && `+${msisdn}`,
      networkCode: target.networkCode ?? settings.networkCode ?? networkCodeOf(imsi),
    };
    const application = { ...target, timeout: target.timeout ?? settings.timeout };
    return (this.application = new ApplicationSession(application, caller, inputs, this.http, this.clock));
  }

  /** Logs a failure, and gives the text that tells the subscriber. */
  excuse(error: unknown): string {
    this.tracer.warn('the session failed', { ...this.about, cause: messageOf(error) });
    return error instanceof TimeoutError ? this.settings.texts.timeout : this.settings.texts.unavailable;
  }

  async apologise(screens: Screens, text: string): Promise<void> {
    const { session } = screens;
    try {
      await screens.end(text);
    } catch (error) {
      if (session.ended) return;
      this.tracer.warn('the closing text could not be shown', { session: this.about.session, cause: messageOf(error) });
      session.fail();
    }
  }

  async report(outcome: Outcome): Promise<void> {
    try {
      await this.application?.report(outcome);
    } catch (error) {
      const fields = { ...this.about, cause: messageOf(error) };
      this.tracer.warn('the application was not told that the session ended', fields);
    }
  }
}
