import type { Clock as BaseClock } from '../../base/clock.js';
import type { LogFields } from '../../base/log.js';
import { serviceToken, type Token } from '../model/token.js';

/** Writes to the node's log under the service's name. Put subscribers' text in `fields`, not in the message. */
export interface Tracer {
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
}

export const Tracer: Token<Tracer> = serviceToken('Tracer', ({ log }) => ({
  debug: (message, fields = {}) => log.debug(fields, message),
  info: (message, fields = {}) => log.info(fields, message),
  warn: (message, fields = {}) => log.warn(fields, message),
  error: (message, fields = {}) => log.error(fields, message),
}));

/** The node's clock. Use it, not `Date`, so that tests can move time. */
export type Clock = BaseClock;
export const Clock: Token<Clock> = serviceToken('Clock', (service) => service.container.clock);
