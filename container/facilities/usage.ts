import { Histogram, type Summary } from '../../base/histogram.js';
import type { Log } from '../../base/log.js';
import type { Container } from '../container.js';
import { serviceToken, type Token } from '../model/token.js';

/** For each service, and for its counters and its samples apart. */
export const USAGE_LIMITS = { names: 200, labelSets: 100, labels: 8, labelLength: 100 } as const;

/** Splits a figure, as `{ outcome: 'busy' }` does. Use values from a short list, never subscribers' numbers. */
export type UsageLabels = Readonly<Record<string, string | number | boolean>>;

/** A service's own statistics. They outlast an upgrade, but not a restart: bill by records, not by these. */
export interface Usage {
  /** Adds to a counter: 1, unless told. */
  count(name: string, by?: number, labels?: UsageLabels): void;
  /** Records one measurement, such as a duration. */
  sample(name: string, value: number, labels?: UsageLabels): void;
}

interface Series {
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
}

/** A service's counters and samples. */
export interface UsageReport {
  /** When counting began, in milliseconds since 1970. */
  readonly since: number;
  readonly counters: readonly (Series & { readonly value: number })[];
  readonly samples: readonly (Series & Summary)[];
}

const NAME = /^[A-Za-z][\w.-]{0,63}$/;
const OVERFLOW: UsageLabels = { overflow: true };

/** Values by name and labels, within the limits. */
class SeriesTable<Value> {
  private readonly byName = new Map<string, Map<string, Series & { value: Value }>>();
  private warned = false;

  constructor(
    private readonly make: () => Value,
    private readonly log: Log,
  ) {}

  find(name: string, labels: UsageLabels | undefined): { value: Value } | undefined {
    let sets = this.byName.get(name);
    if (!sets) {
      checkName(name);
      if (this.byName.size >= USAGE_LIMITS.names) return this.warn(name, 'too many usage names; new ones are left out');
      this.byName.set(name, (sets = new Map<string, Series & { value: Value }>()));
    }
    const pairs = labels ? pairsOf(labels) : undefined;
    const key = pairs?.length ? JSON.stringify(pairs) : '';
    let series = sets.get(key);
    if (series) return series;
    if (pairs && pairs.length > USAGE_LIMITS.labels) {
      throw new RangeError(`'${name}' has ${pairs.length} labels. Give it at most ${USAGE_LIMITS.labels}.`);
    }
    for (const [label] of pairs ?? []) checkName(label);
    if (key && labels !== OVERFLOW && sets.size >= USAGE_LIMITS.labelSets) {
      this.warn(name, 'too many different usage labels; new ones are counted together');
      return this.find(name, OVERFLOW);
    }
    sets.set(key, (series = { name, labels: Object.fromEntries(pairs ?? []), value: this.make() }));
    return series;
  }

  all(): (Series & { value: Value })[] {
    return [...this.byName.keys()].sort().flatMap((name) => [...this.byName.get(name)!.values()]);
  }

  clear(): void {
    this.byName.clear();
    this.warned = false;
  }

  private warn(usage: string, message: string): undefined {
    if (!this.warned) this.log.warn({ usage }, message);
    this.warned = true;
    return undefined;
  }
}

function checkName(name: string): void {
  if (NAME.test(name)) return;
  throw new RangeError(
    `'${name}' cannot name a counter, sample or label. Use a letter, then up to 63 letters, digits, '.', '-' and '_'.`,
  );
}

function pairsOf(labels: UsageLabels): [string, string][] {
  return Object.keys(labels)
    .sort()
    .map((label) => [label, String(labels[label]).slice(0, USAGE_LIMITS.labelLength)]);
}

interface Figures {
  since: number;
  readonly counters: SeriesTable<number>;
  readonly samples: SeriesTable<Histogram>;
}

/**
 * The usage figures of every service, by its name, so that its versions share them.
 * @internal
 */
export class UsageBoard {
  private readonly byService = new Map<string, Figures>();

  constructor(private readonly container: Container) {
    container.services.onUndeployed((name) => this.byService.delete(name));
  }

  usageFor(service: string): Usage {
    const log = this.container.log.child({ service });
    const figures = this.byService.get(service) ?? {
      since: this.container.clock.wall(),
      counters: new SeriesTable(() => 0, log),
      samples: new SeriesTable(() => new Histogram(), log),
    };
    this.byService.set(service, figures);
    return {
      count(name, by = 1, labels) {
        if (!Number.isFinite(by)) throw new RangeError(`Cannot add that to '${name}'. Give a number, and then labels.`);
        const counter = figures.counters.find(name, labels);
        if (counter) counter.value += by;
      },
      sample: (name, value, labels) => figures.samples.find(name, labels)?.value.record(value),
    };
  }

  /** Empty for a service that has counted nothing. */
  read(service: string): UsageReport {
    const figures = this.byService.get(service);
    return {
      since: figures?.since ?? this.container.clock.wall(),
      counters: figures?.counters.all().map((series) => ({ ...series })) ?? [],
      samples: figures?.samples.all().map(({ value, ...series }) => ({ ...series, ...value.summary() })) ?? [],
    };
  }

  /** Starts again from nothing, and gives the figures until now, so that none is lost between two calls. */
  reset(service: string): UsageReport {
    const report = this.read(service);
    const figures = this.byService.get(service);
    figures?.counters.clear();
    figures?.samples.clear();
    if (figures) figures.since = this.container.clock.wall();
    return report;
  }
}

export const Usage: Token<Usage> = serviceToken('Usage', ({ container, name }) =>
  container.part(UsageBoard).usageFor(name),
);
