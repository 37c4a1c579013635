/** `tslee`: the API for writing services and adaptors. */
export { z } from 'zod';

export type { Timer } from '../base/clock.js';
export type { Duration } from '../base/duration.js';
export {
  ConfigError,
  DecodeError,
  EncodeError,
  LimitError,
  NotFoundError,
  StateError,
  TimeoutError,
  TsleeError,
  UnavailableError,
} from '../base/errors.js';
export type { Log, LogFields } from '../base/log.js';

export { Inject, OnEvent, Sbb, type OnEventOptions, type SbbOptions } from './model/decorators.js';
export { ActivityEnded, defineEvent, type EventControl, type EventType } from './model/event-type.js';
export { defineToken, type Token } from './model/token.js';
export { Config, defineConfig, type ConfigType } from './services/service-config.js';
export { duration, listenAddress, secret, timerSchema, type ListenAddress } from './config-schemas.js';
export { Clock, Tracer } from './facilities/tracer.js';

export { Activity, type ActivityBinding, type ActivityEvent, type NextOptions } from './activities/activity.js';
export {
  ActivityEndedError,
  defineActivity,
  type AbandonReason,
  type ActivityOptions,
  type ActivitySource,
  type ActivityType,
} from './activities/activity-type.js';
export {
  defineAdaptor,
  type Adaptor,
  type AdaptorContext,
  type AdaptorStatus,
  type AdaptorType,
  type LinkUser,
  type PeerStatus,
} from './adaptors/adaptor-type.js';
export { Link } from './adaptors/link.js';
