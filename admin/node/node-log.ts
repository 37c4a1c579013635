import { pino } from 'pino';
import type { Clock } from '../../base/clock.js';
import type { Log, LogFields } from '../../base/log.js';
import { LOG_LEVELS, type RootLog } from '../../container/facilities/tracer.js';
import type { Secrets } from '../descriptor/secrets.js';
import { LogRing } from '../monitoring/log-ring.js';
import { loggable, readableLine } from './log-format.js';
import { LogLimiter } from './log-limiter.js';

type Level = 'debug' | 'info' | 'warn' | 'error';

export interface NodeLogOptions {
  readonly node: string;
  readonly level: Level | 'silent';
  /** `auto` is `text` on a terminal and `json` elsewhere. */
  readonly format: 'auto' | 'json' | 'text';
  readonly secrets: Secrets;
  readonly clock: Clock;
  readonly stream: { write(text: string): unknown; readonly isTTY?: boolean };
}

export interface NodeLog extends RootLog {
  /** Reports the lines held back so far. Call it before the process ends. */
  flush(): void;
  /** The latest lines, as they were written. */
  readonly recent: LogRing;
}

/** The node's log: pino, with secrets hidden and floods of one warning or error cut short. */
export function createNodeLog({ node, level, format, secrets, clock, stream }: NodeLogOptions): NodeLog {
  const readable = format === 'text' || (format === 'auto' && stream.isTTY === true);
  const recent = new LogRing();
  const logger = pino(
    {
      level: 'debug',
      base: { node },
      timestamp: () => `,"time":"${new Date(clock.wall()).toISOString()}"`,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: (error: unknown) => error },
    },
    {
      write(line) {
        recent.add(line);
        stream.write(readable ? readableLine(line) : line);
      },
    },
  );

  const write = (at: Level, fields: LogFields, message: string): void => {
    let safe: Record<string, unknown>;
    try {
      safe = Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, loggable(value, secrets)]));
    } catch {
      safe = { fields: 'cannot be shown' };
    }
    for (const own of ['level', 'time', 'msg']) {
      if (own in safe) [safe[`${own}_`], safe[own]] = [safe[own], undefined];
    }
    logger[at](safe, '%s', secrets.hide(String(message)));
  };
  const limiter = new LogLimiter<[Level, LogFields, string]>(clock, ([at, bound, message], suppressed) =>
    write(at, { ...bound, suppressed, like: message }, 'repeated lines were left out'),
  );

  const logWith = (bound: LogFields, least: NodeLogOptions['level']): Log => {
    // One service's flood must not hide the same message from another.
    const origin = [bound['service'], bound['adaptor'], bound['entity']].filter((name) => typeof name === 'string');
    const method = (at: Level): Log['info'] => {
      if (LOG_LEVELS.indexOf(at) < LOG_LEVELS.indexOf(least)) return () => undefined;
      const limited = at === 'warn' || at === 'error';
      return (fields, message) => {
        if (limited && !limiter.admits(`${at} ${origin.join()} ${message}`, () => [at, bound, message])) return;
        write(at, { ...bound, ...fields }, message);
      };
    };
    return {
      debug: method('debug'),
      info: method('info'),
      warn: method('warn'),
      error: method('error'),
      child: (fields) => logWith({ ...bound, ...fields }, least),
    };
  };
  return { ...logWith({}, level), level, recent, unfiltered: logWith({}, 'debug'), flush: () => limiter.flush() };
}
