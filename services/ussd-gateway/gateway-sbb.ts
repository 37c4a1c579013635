import { Clock, Config, Inject, Link, OnEvent, Sbb, TimeoutError, Tracer, type EventControl } from 'tslee';
import { HttpAdaptor, type HttpClient } from 'tslee/http';
import { UssdDialled, type UssdSession } from 'tslee/map';
import { ApplicationSession, type Outcome } from './application-session.js';
import { GatewayConfig, type Settings } from './config.js';
import { walkMenus } from './menu-walk.js';
import { networkCodeOf } from './network-code.js';
import { COMPLETED, cutShort, failed, messageOf } from './outcome.js';
import { RuleTable, type Match } from './rule-table.js';
import { Screens } from './screens.js';
import type { Application } from './targets.js';

/** Serves one session. It accepts every code, so give the service the lowest priority. */
@Sbb('gateway')
export class GatewaySbb {
  /** A session keeps the settings that it started with. */
  private readonly settings: Settings;
  private application: ApplicationSession | undefined;

  constructor(
    @Config(GatewayConfig) config: Config<typeof GatewayConfig>,
    @Link(HttpAdaptor) private readonly http: HttpClient,
    @Inject(Clock) private readonly clock: Clock,
    @Inject(Tracer) private readonly tracer: Tracer,
  ) {
    this.settings = config.value;
  }

  @OnEvent(UssdDialled, { initial: true })
  async onDialled(dialled: UssdDialled, session: UssdSession, control: EventControl): Promise<void> {
    const { rules, unknownCodes, texts } = this.settings;
    const match = RuleTable.of(rules).find(dialled.code);
    if (!match) {
      if (unknownCodes === 'pass') return control.pass();
      this.tracer.warn('no rule for the dialled code', { code: shortCodeOf(dialled.code), session: session.id });
      return this.apologise(session, texts.unknownCode);
    }

    const about = { rule: match.rule.code, session: session.id };
    try {
      await this.serve(match, dialled, session);
      await this.report(COMPLETED, about);
    } catch (error) {
      if (session.ended) {
        const outcome = cutShort(error);
        this.tracer.debug('the session was cut short', { ...about, reason: outcome.reason });
        return this.report(outcome, about);
      }
      this.tracer.warn('the session failed', { ...about, cause: messageOf(error) });
      const text = error instanceof TimeoutError ? texts.timeout : texts.unavailable;
      await Promise.all([this.apologise(session, text), this.report(failed(error), about)]);
    }
  }

  private async serve({ rule, serviceCode, inputs }: Match, dialled: UssdDialled, session: UssdSession): Promise<void> {
    const { settings } = this;
    const screens = new Screens(session, settings);
    const target = await walkMenus(rule, inputs, screens, settings);
    if (target.end !== undefined) return screens.end(target.end);

    const caller = {
      sessionId: session.id,
      serviceCode,
      phoneNumber: dialled.msisdn && `+${dialled.msisdn}`,
      networkCode: target.networkCode ?? settings.networkCode ?? networkCodeOf(dialled.imsi),
    };
    const application = { ...(target as Application), timeout: target.timeout ?? settings.timeout };
    this.application = new ApplicationSession(application, caller, inputs, this.http, this.clock);
    let reply = await this.application.step(session.signal);
    while (!reply.end) reply = await this.application.step(session.signal, await screens.ask(reply.text));
    await screens.end(reply.text);
  }

  private async apologise(session: UssdSession, text: string): Promise<void> {
    try {
      await new Screens(session, this.settings).end(text);
    } catch (error) {
      if (session.ended) return;
      this.tracer.warn('the closing text could not be shown', { session: session.id, cause: messageOf(error) });
      session.fail();
    }
  }

  private async report(outcome: Outcome, about: { rule: string; session: string }): Promise<void> {
    try {
      await this.application?.report(outcome);
    } catch (error) {
      this.tracer.warn('the application was not told that the session ended', { ...about, cause: messageOf(error) });
    }
  }
}

/** As much of a dialled string as is safe to log: what follows the short code may be a PIN or a voucher. */
function shortCodeOf(dialled: string): string {
  const [start] = /^[*#]{0,3}\d{0,4}/.exec(dialled)!;
  return dialled === `${start}#` ? dialled : `${start}…`;
}
