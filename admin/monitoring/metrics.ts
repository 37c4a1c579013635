import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { Histogram } from '../../base/histogram.js';
import { ALARM_LEVELS, AlarmBoard } from '../../container/facilities/alarms.js';
import { UsageBoard } from '../../container/facilities/usage.js';
import { adaptorState, serviceState } from '../api/schemas/monitoring.js';
import { serviceView } from '../api/service-routes.js';
import type { Node } from '../node/node.js';
import { homesOf } from './activity-search.js';
import { adaptorCondition, isReady } from './adaptor-condition.js';
import { MetricFamilies, safeLabels } from './metric-families.js';
import { Sampler } from './sampler.js';

/** 0.25 ms to 65 s. Powers of two, where the histogram's counts are exact. */
const LATENCY_BOUNDS_MS = Array.from({ length: 19 }, (_, step) => 2 ** (step - 2));
/** These are there from the start, so that an alert sees the first one as an increase. */
const USUAL_REASONS = ['unclaimed', 'overload', 'failed', 'idle', 'stopped'];
const LOOP_PROBE_MS = 20;
const UNTIMED = new Histogram();

function addNode(metrics: MetricFamilies, node: Node): void {
  metrics.family('gauge', 'node_info', "The node's name.")({ node: node.settings.node }, 1);
  metrics.family('gauge', 'ready', 'Whether /readyz says so.')({}, Number(isReady(node)));
  const busy = metrics.family('counter', 'event_loop_busy_seconds_total', 'Time that the event loop was not idle.');
  busy({}, performance.eventLoopUtilization().active / 1000);
  const raised = node.container.part(AlarmBoard).list();
  const alarms = metrics.family('gauge', 'alarms', 'Alarms that are raised.');
  for (const level of ALARM_LEVELS) alarms({ level }, raised.filter((alarm) => alarm.level === level).length);
}

function addActivities(metrics: MetricFamilies, { container }: Node): void {
  const started = metrics.family('counter', 'activities_started_total', 'Activities started.');
  const ended = metrics.family('counter', 'activities_ended_total', 'Activities ended, by reason.');
  const open = metrics.family('gauge', 'activities_open', 'Activities that are open.');
  const latency = metrics.family('histogram', 'latency_seconds', "From a peer's request to its answer, of a sample.");
  for (const home of homesOf(container)) {
    const { name: adaptor, figures } = home;
    started({ adaptor }, figures.started);
    open({ adaptor }, home.open.size);
    ended({ adaptor, reason: 'completed' }, figures.completed);
    for (const reason of new Set([...USUAL_REASONS, ...figures.endedBy.keys()])) {
      ended({ adaptor, reason }, figures.endedBy.get(reason) ?? 0);
    }
    if (home === container.nullActivities.home) continue;
    const timed = container.part(Sampler).ofAdaptor(home)?.latency ?? UNTIMED;
    for (const ms of LATENCY_BOUNDS_MS) latency({ adaptor, le: String(ms / 1000) }, timed.countBelow(ms), '_bucket');
    latency({ adaptor, le: '+Inf' }, timed.count, '_bucket');
    latency({ adaptor }, timed.sum / 1000, '_sum');
    latency({ adaptor }, timed.count, '_count');
  }
}

function addAdaptors(metrics: MetricFamilies, node: Node): void {
  const inState = metrics.family('gauge', 'adaptor_state', 'Whether the adaptor entity is in this state.');
  const peerUp = metrics.family('gauge', 'peer_up', 'Whether the peer is up.');
  const counter = metrics.family('counter', 'adaptor_counted_total', "An adaptor's own counters.");
  const gauge = metrics.family('gauge', 'adaptor_value', "An adaptor's own gauges.");
  for (const adaptor of node.configuration.plan.adaptors.keys()) {
    const { type, state: now, peers, counters, gauges } = adaptorCondition(node, adaptor);
    for (const state of adaptorState.options) inState({ adaptor, type, state }, Number(state === now));
    for (const { name, up } of peers) peerUp({ adaptor, peer: name }, Number(up));
    for (const [name, value] of Object.entries(counters)) counter({ adaptor, name }, value);
    for (const [name, value] of Object.entries(gauges)) gauge({ adaptor, name }, value);
  }
}

function addServices(metrics: MetricFamilies, node: Node): void {
  const inState = metrics.family('gauge', 'service_state', 'Whether the service is in this state.');
  const info = metrics.family('gauge', 'service_info', "The service's current version.");
  for (const service of node.configuration.plan.services.keys()) {
    const { state: now, version } = serviceView(node, service);
    for (const state of serviceState.options) inState({ service, state }, Number(state === now));
    info({ service, version }, 1);
  }
  const events = metrics.family('counter', 'service_events_total', 'Events given to handlers.');
  const failures = metrics.family('counter', 'service_failures_total', 'Handlers that failed.');
  const entities = metrics.family('gauge', 'service_entities', 'Root SBB entities, of all versions.');
  const counter = metrics.family('counter', 'usage_total', "A service's own counters.");
  const summary = metrics.family('summary', 'usage_sample', "A service's own samples, since they were last reset.");
  for (const [service, totals] of node.container.part(Sampler).totals.byName()) {
    events({ service }, totals.events);
    failures({ service }, totals.failures);
    entities({ service }, totals.entities);
    const { counters, samples } = node.container.part(UsageBoard).read(service);
    for (const { name, labels, value } of counters) counter({ service, name, ...safeLabels(labels) }, value);
    for (const { name, labels, count, mean, p50, p90, p99 } of samples) {
      const all = { service, name, ...safeLabels(labels) };
      for (const [quantile, value] of Object.entries({ 0.5: p50, 0.9: p90, 0.99: p99 })) {
        summary({ ...all, quantile }, value);
      }
      summary(all, mean * count, '_sum');
      summary(all, count, '_count');
    }
  }
}

let processMetrics: Promise<Registry> | undefined;

/** Begins at the first scrape, so that a node which no one scrapes pays nothing. */
async function watchProcess(): Promise<Registry> {
  const register = new Registry();
  collectDefaultMetrics({ register, eventLoopMonitoringPrecision: LOOP_PROBE_MS });
  // These gauges are named as counters, and repeat others.
  for (const kind of ['handles', 'requests', 'resources']) register.removeSingleMetric(`nodejs_active_${kind}_total`);
  // The event loop's figures are nonsense until it has been probed.
  await delay(3 * LOOP_PROBE_MS);
  return register;
}

/** Everything, in Prometheus's text format. */
export async function scrape(node: Node): Promise<{ contentType: string; chunks: string[] }> {
  const ofProcess = await (processMetrics ??= watchProcess());
  const metrics = new MetricFamilies(node.secrets);
  for (const add of [addNode, addActivities, addAdaptors, addServices]) add(metrics, node);
  return { contentType: ofProcess.contentType, chunks: [await metrics.text(), await ofProcess.metrics()] };
}
