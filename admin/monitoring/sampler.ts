import type { z } from 'zod';
import type { Timer } from '../../base/clock.js';
import { Histogram } from '../../base/histogram.js';
import type { ActivityHome } from '../../container/activities/activity-home.js';
import type { Container } from '../../container/container.js';
import type { sample } from '../api/schemas/monitoring.js';
import { ServiceTotals } from './service-totals.js';

export type Sample = z.output<typeof sample>;

export const SAMPLING = { everyMs: 1000, samples: 300, failingMs: 60_000 } as const;

interface AdaptorReading {
  started: number;
  refused: number;
  rate: number;
  /** All that was timed since the entity was made. */
  readonly latency: Histogram;
}

interface ServiceReading {
  readonly events: number;
  readonly failures: number;
  readonly rate: number;
  readonly failedAt: number;
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/** Turns the container's totals into rates once a second, and keeps the last five minutes. */
export class Sampler {
  readonly startedAt: number;
  readonly totals: ServiceTotals;
  private readonly samples: Sample[] = [];
  private readonly adaptors = new Map<ActivityHome, AdaptorReading>();
  private readonly services = new Map<string, ServiceReading>();
  private readonly latency = new Histogram();
  private readonly timer: Timer;
  private readAt = 0;
  private failures = 0;
  private cpuMicros = 0;

  constructor(private readonly container: Container) {
    this.startedAt = container.clock.wall();
    this.totals = new ServiceTotals(container);
    this.timer = container.clock.timer(() => this.take());
    container.services.onUndeployed((name) => this.services.delete(name));
  }

  start(): void {
    this.readAt = this.container.clock.now();
    this.cpuUsed();
    this.timer.start(SAMPLING.everyMs);
  }

  close(): void {
    this.timer.stop();
  }

  /** Oldest first. */
  since(at: number): Sample[] {
    return this.samples.filter((each) => each.at > at);
  }

  ofAdaptor(home: ActivityHome | undefined): Readonly<AdaptorReading> | undefined {
    return home && this.adaptors.get(home);
  }

  ofService(name: string): { rate: number; failing: boolean } {
    const { rate = 0, failedAt = -Infinity } = this.services.get(name) ?? {};
    return { rate, failing: this.container.clock.now() - failedAt < SAMPLING.failingMs };
  }

  private take(): void {
    const { container, latency } = this;
    this.timer.start(SAMPLING.everyMs);
    const now = container.clock.now();
    // A busy node's timer comes late.
    const seconds = (now - this.readAt) / 1000;
    this.readAt = now;
    const { started, refused } = this.readAdaptors(seconds);
    const failed = this.readServices(seconds);
    const percentile = (percent: number): number | null =>
      latency.count > 0 ? rounded(latency.percentile(percent)) : null;
    this.samples.push({
      at: container.clock.wall(),
      started: rounded(started / seconds),
      errors: rounded((refused + failed) / seconds),
      open: container.census().activities,
      p50: percentile(50),
      p95: percentile(95),
      p99: percentile(99),
      cpu: rounded(this.cpuUsed() / seconds / 10_000),
      memory: process.memoryUsage.rss(),
    });
    if (this.samples.length > SAMPLING.samples) this.samples.shift();
    latency.reset();
  }

  private readAdaptors(seconds: number): { started: number; refused: number } {
    const present = new Set(this.container.adaptors.all().map(({ activities }) => activities));
    const sums = { started: 0, refused: 0 };
    // One that was removed is read a last time.
    for (const home of new Set([...present, ...this.adaptors.keys()])) {
      const { started, endedBy, latency } = home.figures;
      const refused = (endedBy.get('unclaimed') ?? 0) + (endedBy.get('overload') ?? 0);
      const last = this.adaptors.get(home) ?? { started: 0, refused: 0, rate: 0, latency: new Histogram() };
      sums.started += started - last.started;
      sums.refused += refused - last.refused;
      if (latency.count === 0) home.figures.timeNext();
      last.latency.add(latency);
      this.latency.add(latency);
      latency.reset();
      const rate = rounded((started - last.started) / seconds);
      if (present.has(home)) this.adaptors.set(home, { started, refused, rate, latency: last.latency });
      else this.adaptors.delete(home);
    }
    return sums;
  }

  /** Gives how many handlers failed. */
  private readServices(seconds: number): number {
    for (const [name, { events, failures }] of this.totals.byName()) {
      const last = this.services.get(name) ?? { events: 0, failures: 0, failedAt: -Infinity };
      const failedAt = failures > last.failures ? this.readAt : last.failedAt;
      this.services.set(name, { events, failures, failedAt, rate: rounded((events - last.events) / seconds) });
    }
    const before = this.failures;
    this.failures = this.totals.failures;
    return this.failures - before;
  }

  /** Microseconds since the last call. */
  private cpuUsed(): number {
    const { user, system } = process.cpuUsage();
    const before = this.cpuMicros;
    this.cpuMicros = user + system;
    return this.cpuMicros - before;
  }
}
