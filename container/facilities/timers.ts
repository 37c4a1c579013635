import { toMs, type Duration } from '../../base/duration.js';
import { ConfigError, LimitError } from '../../base/errors.js';
import { copyValue } from '../../base/value-json.js';
import { ActivityEndedError } from '../activities/activity-type.js';
import { defineEvent, type EventType } from '../model/event-type.js';
import { entityToken, type Token } from '../model/token.js';
import type { Entity } from '../routing/entity.js';
import { EntityTimer } from '../state/entity-timer.js';
import { checkAlive } from './sbb-entity.js';

/** What a timer's handler is given. */
export interface Tick<Data = void> {
  /** As `set` gave it. */
  readonly id: string;
  readonly data: Data;
  /** When this tick should have come. */
  readonly dueAt: Date;
  /** Ticks left out since the last one that was delivered. */
  readonly missed: number;
  /** Ticks still to come. */
  readonly left: number;
}

/**
 * What a periodic timer does when it is a whole period late, as after a restart or a long handler: deliver one tick
 * for all that were due, deliver them all, or wait for the next one that is on time.
 */
export type MissedTicks = 'once' | 'all' | 'skip';

export interface TimerOptions {
  /** The first tick comes after this long. With neither `after` nor `at`, it comes after one period. */
  readonly after?: Duration;
  readonly at?: Date;
  /** Makes it periodic. */
  readonly every?: Duration;
  /** How many ticks a periodic timer has. It has no end unless told. */
  readonly count?: number;
  /** `once` unless told. */
  readonly missed?: MissedTicks;
  /** Keeps the entity alive while it runs, even when the entity is attached to nothing. */
  readonly keepAlive?: boolean;
}

/** Declares the event that a timer fires. Handle it with `@OnEvent`. */
export function defineTimer<Data = void>(name: string): EventType<Tick<Data>> {
  return defineEvent(name);
}

/** An entity's timers. Setting and cancelling are undone if the handler fails. A durable SBB's survive a restart. */
export interface Timers {
  /** Gives the timer's id, which `@State` can hold. */
  set(type: EventType<Tick>, options: TimerOptions): string;
  set<Data>(type: EventType<Tick<Data>>, options: TimerOptions & { readonly data: NoInfer<Data> }): string;
  /** No tick of it is delivered afterwards. Gives false if it was not running. */
  cancel(id: string | undefined): boolean;
  /** Waits within a handler. Unlike a timer, it does not survive a restart. */
  sleep(duration: Duration): Promise<void>;
}

class EntityTimers implements Timers {
  constructor(private readonly entity: Entity) {}

  set(type: EventType, options: TimerOptions & { readonly data?: unknown }): string {
    const { entity } = this;
    const { clock, limits } = entity.sbb.service.router;
    const { after = options.every, at, count = Infinity, missed = 'once', keepAlive = false } = options;
    const handler = entity.sbb.handlers.get(type.name);
    const every = options.every === undefined ? undefined : toMs(options.every);
    const dueAt = at ? at.getTime() : after === undefined ? NaN : clock.wall() + toMs(after);
    checkAlive(entity, 'set a timer');
    if (!handler)
      throw new ConfigError(`${entity.sbb.type.name} sets the timer ${type.name}, but has no @OnEvent for it.`);
    if (!Number.isFinite(dueAt)) throw new RangeError(`Say when ${type.name} is due, with 'after', 'at' or 'every'.`);
    if (every !== undefined && !(every >= 1 && Number.isFinite(every) && count >= 1)) {
      throw new RangeError(`The timer ${type.name} needs a period of 1 ms or more, and a count of 1 or more.`);
    }
    if ((entity.extras?.timers?.size ?? 0) >= limits.timers) {
      throw new LimitError(`This ${entity.sbb.type.name} has ${limits.timers} timers, which is the limit.`);
    }
    const id = entity.sbb.service.router.newId();
    const left = every === undefined ? 1 : Math.floor(count);
    const data = copyValue(options.data);
    const timer = new EntityTimer(entity, handler, {
      id,
      type: type.name,
      data,
      dueAt,
      every,
      left,
      missed,
      keepAlive,
    });
    entity.tree.journal.note({ undo: () => timer.dispose() });
    return id;
  }

  cancel(id: string | undefined): boolean {
    const timer = id === undefined ? undefined : this.entity.extras?.timers?.get(id);
    if (!timer || timer.cancelled) return false;
    timer.cancelled = true;
    this.entity.tree.journal.note({ keep: () => timer.dispose(), undo: () => (timer.cancelled = false) });
    return true;
  }

  sleep(duration: Duration): Promise<void> {
    const { entity } = this;
    return new Promise((resolve, reject) => {
      const ms = toMs(duration);
      checkAlive(entity, 'sleep');
      const sleeps = (entity.more.sleeps ??= new Set());
      const wake = (): void => {
        timer.stop();
        sleeps.delete(wake);
        entity.tree.dropAnchor();
        if (entity.removed) reject(new ActivityEndedError('removed', 'The entity was removed while it slept.'));
        else resolve();
      };
      const timer = entity.sbb.service.router.clock.timer(wake);
      timer.start(ms);
      sleeps.add(wake);
      entity.tree.anchors++;
    });
  }
}

export const Timers: Token<Timers> = entityToken('Timers', (entity) => new EntityTimers(entity));
