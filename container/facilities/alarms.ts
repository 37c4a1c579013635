import type { Container } from '../container.js';
import { serviceToken, type Token } from '../model/token.js';

/** Gravest first. */
export const ALARM_LEVELS = ['critical', 'major', 'minor', 'warning'] as const;

/** How grave an alarm is, as in ITU-T X.733. */
export type AlarmLevel = (typeof ALARM_LEVELS)[number];

export const ALARM_LIMITS = { perSource: 1000, idLength: 200, messageLength: 1000 } as const;

/** Stands for all of a source's alarms that are past the limit. */
const OVERFLOW = 'too-many-alarms';

/** A fault that needs an operator, from when it is raised until it is cleared. */
export interface Alarm {
  /** `service:NAME`, `adaptor:NAME`, or a part of the node. */
  readonly source: string;
  readonly id: string;
  readonly level: AlarmLevel;
  readonly message: string;
  /** When it was first raised, in milliseconds since 1970. */
  readonly since: number;
  /** How often it has been raised since then. */
  readonly count: number;
}

export interface AlarmChange {
  readonly change: 'raised' | 'updated' | 'cleared';
  readonly alarm: Alarm;
}

/** The alarms of one service or adaptor entity. */
export interface Alarms {
  /** Raising one that is already raised updates it. */
  raise(id: string, level: AlarmLevel, message: string): void;
  /** Does nothing if it is not raised. */
  clear(id: string): void;
  /** Those that are raised, gravest first. */
  list(): Alarm[];
}

/**
 * The node's alarms.
 * @internal
 */
export class AlarmBoard {
  private readonly bySource = new Map<string, Map<string, Alarm>>();
  private readonly listeners = new Set<(change: AlarmChange) => void>();

  constructor(private readonly container: Container) {
    container.services.onUndeployed((name) => this.clearAll(`service:${name}`));
  }

  raise({ source, id, level, message }: Omit<Alarm, 'since' | 'count'>): void {
    if (!ALARM_LEVELS.includes(level)) {
      throw new RangeError(`'${level}' is not an alarm level. Use one of ${ALARM_LEVELS.join(', ')}.`);
    }
    const raised = this.bySource.get(source) ?? new Map<string, Alarm>();
    this.bySource.set(source, raised);
    id = storedId(id);
    message = String(message).slice(0, ALARM_LIMITS.messageLength);
    if (!raised.has(id) && raised.size >= ALARM_LIMITS.perSource) {
      id = OVERFLOW;
      level = gravest(level, raised.get(id)?.level ?? level);
      message = `More than ${ALARM_LIMITS.perSource} alarms were raised. The rest are only counted here.`;
    }
    const old = raised.get(id);
    const since = old?.since ?? this.container.clock.wall();
    const alarm = { source, id, level, message, since, count: (old?.count ?? 0) + 1 };
    raised.set(id, alarm);
    if (old?.level !== level || old.message !== message) this.announce(old ? 'updated' : 'raised', alarm);
  }

  /** Whether it was raised. */
  clear(source: string, id: string): boolean {
    const raised = this.bySource.get(source);
    const alarm = raised?.get(storedId(id));
    if (!raised || !alarm) return false;
    raised.delete(alarm.id);
    if (raised.size === 0) this.bySource.delete(source);
    this.announce('cleared', alarm);
    if (raised.size === 1) this.clear(source, OVERFLOW);
    return true;
  }

  clearAll(source: string): void {
    for (const { id } of this.list(source)) this.clear(source, id);
  }

  /** Gravest first, and then oldest first. */
  list(source?: string): Alarm[] {
    const tables = source === undefined ? [...this.bySource.values()] : [this.bySource.get(source)];
    return tables
      .flatMap((raised) => [...(raised?.values() ?? [])])
      .sort((a, b) => ALARM_LEVELS.indexOf(a.level) - ALARM_LEVELS.indexOf(b.level) || a.since - b.since);
  }

  /** Hears every change but one of `count` alone. Gives a function that stops it hearing. */
  subscribe(listener: (change: AlarmChange) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private announce(change: AlarmChange['change'], alarm: Alarm): void {
    const { log } = this.container;
    const fields = { source: alarm.source, alarm: alarm.id, severity: alarm.level, text: alarm.message };
    log[change === 'cleared' ? 'info' : 'warn'](fields, `alarm ${change}`);
    for (const listener of this.listeners) {
      try {
        listener({ change, alarm });
      } catch (err) {
        log.error({ err }, 'a listener to alarms failed');
      }
    }
  }
}

function storedId(id: string): string {
  return String(id).slice(0, ALARM_LIMITS.idLength);
}

function gravest(a: AlarmLevel, b: AlarmLevel): AlarmLevel {
  return ALARM_LEVELS.indexOf(a) < ALARM_LEVELS.indexOf(b) ? a : b;
}

/** @internal */
export function alarmsFor(container: Container, source: string): Alarms {
  const board = container.part(AlarmBoard);
  return {
    raise: (id, level, message) => board.raise({ source, id, level, message }),
    clear: (id) => void board.clear(source, id),
    list: () => board.list(source),
  };
}

export const Alarms: Token<Alarms> = serviceToken('Alarms', ({ container, name }) =>
  alarmsFor(container, `service:${name}`),
);
