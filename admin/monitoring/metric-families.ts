import { Registry, type Metric } from 'prom-client';
import type { Secrets } from '../descriptor/secrets.js';

export type Labels = Readonly<Record<string, string | undefined>>;

/** Adds one series. `suffix` is for the parts of a histogram or a summary. */
export type AddSeries = (labels: Labels, value: number, suffix?: '_bucket' | '_sum' | '_count') => void;

interface Series {
  readonly metricName: string;
  readonly labels: Record<string, string>;
  value: number;
}

/** Labels that we or Prometheus give a meaning. */
const RESERVED = new Set(['service', 'name', 'quantile', 'le', 'job', 'instance']);

/** A service's own labels, under names that are valid and that take no other's place. */
export function safeLabels(labels: Readonly<Record<string, string>>): Labels {
  const safe = new Map<string, string>();
  for (const [label, value] of Object.entries(labels)) {
    let name = label.replace(/\W/g, '_');
    while (RESERVED.has(name) || safe.has(name)) name += '_';
    safe.set(name, value);
  }
  return Object.fromEntries(safe);
}

/** The metrics of one scrape. Nothing outlives it, so series go when their source does. */
export class MetricFamilies {
  private readonly registry = new Registry();

  constructor(private readonly secrets: Secrets) {}

  family(type: 'counter' | 'gauge' | 'histogram' | 'summary', shortName: string, help: string): AddSeries {
    const name = `tslee_${shortName}`;
    const all = new Map<string, Series>();
    const get = (): object => ({ name, help, type, values: [...all.values()] });
    // prom-client's own classes want to see each observation, and label names in advance.
    this.registry.registerMetric({ name, type, get } as unknown as Metric);
    return (labels, value, suffix) => {
      const metricName = name + (suffix ?? '');
      // To Prometheus an empty label is no label, and it refuses a series that comes twice.
      const pairs = Object.entries(labels).flatMap(([label, text]) => (text ? [[label, this.shown(label, text)]] : []));
      const key = metricName + JSON.stringify(pairs.toSorted());
      const earlier = all.get(key);
      if (!earlier) all.set(key, { metricName, labels: Object.fromEntries(pairs) as Series['labels'], value });
      else if (type !== 'gauge' && labels['quantile'] === undefined) earlier.value += value;
    };
  }

  text(): Promise<string> {
    return this.registry.metrics();
  }

  private shown(label: string, text: string): string {
    if (label === 'le' || label === 'quantile') return text;
    return this.secrets.hide(text).replace(/\p{Surrogate}/gu, '\uFFFD');
  }
}
