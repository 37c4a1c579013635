import { randomUUID } from 'node:crypto';
import { Clock, Config, Events, Inject, Route, StateError, UnavailableError, type RouteRequest } from 'tslee';
import { GatewayConfig } from '../config.js';
import { pushRequest, pushResult, PushOrdered, scriptOf, type PushRequest, type PushResult } from './order.js';

/** Below the longest that a route may take, so that the caller still learns the session's id. */
export const LONGEST_WAIT = 290_000;

/** Takes applications' pushes. */
export class PushRoute {
  constructor(
    @Config(GatewayConfig) private readonly config: Config<typeof GatewayConfig>,
    @Inject(Events) private readonly events: Events,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  @Route('POST', '/ussd/push', {
    summary: 'Push a notification, a question or a menu to a subscriber',
    body: pushRequest,
    reply: pushResult,
    timeout: '300s',
  })
  async push({ body }: RouteRequest<undefined, undefined, PushRequest>): Promise<PushResult> {
    const settings = this.config.value;
    const { push } = settings;
    if (!push) throw new StateError("Push is off. Set push.number in the gateway's config.");
    const script = scriptOf(body, settings);
    const sessionId = randomUUID();
    const pending: PushResult = { sessionId, status: 'Pending' };
    let accepted = false;
    let giveUp!: () => void;
    const deadline = this.clock.timer(() => giveUp());
    deadline.start(LONGEST_WAIT);
    return new Promise<PushResult>((finish, refuse) => {
      giveUp = () => (accepted ? finish(pending) : refuse(new UnavailableError('The gateway did not take the push.')));
      const accept = (): void => {
        accepted = true;
        if (!body.wait) finish(pending);
      };
      const msisdn = body.to.replace('+', '');
      this.events.fire(PushOrdered, { ...script, sessionId, msisdn, settings, push, accept, refuse, finish });
    }).finally(() => deadline.stop());
  }
}
