import type { Clock as BaseClock } from '../../base/clock.js';
import { LimitError } from '../../base/errors.js';
import type { Log, LogFields } from '../../base/log.js';
import type { Container } from '../container.js';
import { serviceToken, type Token } from '../model/token.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
const RANK = { debug: 0, info: 1, warn: 2, error: 3, silent: 4 } as const;

export const TRACER_LIMITS = { perService: 200, levelsSet: 1000 } as const;

/**
 * What the container's log must offer, if it leaves lines out, for a source's level to go below the node's. A plain
 * `Log` is taken to write everything.
 */
export interface RootLog extends Log {
  /** The node's level, which a source has until it is given its own. */
  readonly level: LogLevel;
  /** The same log, but it and its children write at every level. `LogLevels` does the filtering. */
  readonly unfiltered: Log;
}

/** The level in force for one source, shared by all its logs. */
interface Gate {
  rank: number;
  readonly tracers: Set<string>;
}

class GatedLog implements Log {
  constructor(
    private readonly out: Log,
    private readonly gate: Gate,
  ) {}

  debug(fields: LogFields, message: string): void {
    if (this.gate.rank <= RANK.debug) this.out.debug(fields, message);
  }

  info(fields: LogFields, message: string): void {
    if (this.gate.rank <= RANK.info) this.out.info(fields, message);
  }

  warn(fields: LogFields, message: string): void {
    if (this.gate.rank <= RANK.warn) this.out.warn(fields, message);
  }

  error(fields: LogFields, message: string): void {
    if (this.gate.rank <= RANK.error) this.out.error(fields, message);
  }

  child(fields: LogFields): Log {
    return new GatedLog(this.out.child(fields), this.gate);
  }
}

/**
 * Log levels that can be changed while running. A source is `adaptor:NAME`, `service:NAME`, or a tracer such as
 * `service:NAME/billing/retries`. One with no level of its own has that of the source above it, or the node's.
 * @internal
 */
export class LogLevels {
  readonly nodeLevel: LogLevel;
  private readonly out: Log;
  private readonly gates = new Map<string, Gate>();
  private readonly own = new Map<string, LogLevel>();

  constructor(container: Container) {
    const root: Log & Partial<RootLog> = container.log;
    this.nodeLevel = root.level ?? 'debug';
    this.out = root.unfiltered ?? root;
    container.services.onUndeployed((name) => this.forget(`service:${name}`));
  }

  logFor(source: string, fields: LogFields): Log {
    return new GatedLog(this.out.child(fields), this.gateOf(source));
  }

  tracerFor(service: string): Tracer {
    const root = `service:${service}`;
    const { tracers } = this.gateOf(root);
    const make = (path: string): Tracer => {
      const gate = this.gateOf(path ? `${root}/${path}` : root);
      // The field is there even when it is empty, which tells a service's own lines from the container's.
      const out = this.out.child({ service, tracer: path || undefined });
      const children = new Map<string, Tracer>();
      const at = (level: TraceLevel): Tracer['info'] => {
        const rank = RANK[level];
        return (message, fields) => {
          if (gate.rank <= rank) out[level](fields ?? {}, message);
        };
      };
      const child = (name: string): Tracer => {
        const known = children.get(name);
        if (known) return known;
        if (!/^[\w.-]{1,64}$/.test(name)) {
          throw new RangeError(`'${name}' cannot name a tracer. Use up to 64 letters, digits, '.', '-' and '_'.`);
        }
        const below = path ? `${path}/${name}` : name;
        // Past the limit lines are still written, under the parent's name: tracing must not fail a call.
        if (!tracers.has(below) && tracers.size >= TRACER_LIMITS.perService) return tracer;
        tracers.add(below);
        return children.set(name, make(below)).get(name)!;
      };
      const enabled = (level: TraceLevel): boolean => gate.rank <= RANK[level];
      const tracer = { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error'), enabled, child };
      return tracer;
    };
    return make('');
  }

  /** `undefined` takes its own level away. A tracer can be given a level before it is first used. */
  set(source: string, level: LogLevel | undefined): void {
    if (level === undefined) this.own.delete(source);
    else if (!LOG_LEVELS.includes(level)) {
      throw new RangeError(`'${level}' is not a log level. Use one of ${LOG_LEVELS.join(', ')}.`);
    } else if (!this.own.has(source) && this.own.size >= TRACER_LIMITS.levelsSet) {
      throw new LimitError(`${TRACER_LIMITS.levelsSet} log levels are set already. Reset some first.`);
    } else this.own.set(source, level);
    for (const [name, gate] of this.gates) gate.rank = RANK[this.levelOf(name)];
  }

  /** The level in force. */
  levelOf(source: string): LogLevel {
    const above = source.lastIndexOf('/');
    return this.own.get(source) ?? (above < 0 ? this.nodeLevel : this.levelOf(source.slice(0, above)));
  }

  /** Every source that has a log or a level. `own` says that the level was set for it. */
  list(): { source: string; level: LogLevel; own: boolean }[] {
    const sources = [...new Set([...this.gates.keys(), ...this.own.keys()])].sort();
    return sources.map((source) => ({ source, level: this.levelOf(source), own: this.own.has(source) }));
  }

  /** Drops a source that is gone, and its tracers. */
  forget(source: string): void {
    for (const table of [this.gates, this.own]) {
      for (const name of table.keys()) if (name === source || name.startsWith(`${source}/`)) table.delete(name);
    }
  }

  private gateOf(source: string): Gate {
    const gate = this.gates.get(source) ?? { rank: RANK[this.levelOf(source)], tracers: new Set() };
    this.gates.set(source, gate);
    return gate;
  }
}

/** The level of one line. */
export type TraceLevel = 'debug' | 'info' | 'warn' | 'error';

/** Writes to the node's log under the service's name. Put subscribers' text in `fields`, not in the message. */
export interface Tracer {
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
  /** Whether a line would be written. Ask before working out fields that are costly. */
  enabled(level: TraceLevel): boolean;
  /** A tracer for one part of the service, whose level an operator can set apart from the rest. */
  child(name: string): Tracer;
}

export const Tracer: Token<Tracer> = serviceToken('Tracer', ({ container, name }) =>
  container.part(LogLevels).tracerFor(name),
);

/** The node's clock. Use it, not `Date`, so that tests can move time. */
export type Clock = BaseClock;
export const Clock: Token<Clock> = serviceToken('Clock', (service) => service.container.clock);
