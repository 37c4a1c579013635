import type { Clock } from '../../base/clock.js';
import { LimitError, NotFoundError } from '../../base/errors.js';
import type { Tap } from '../../base/tap.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import type { AdaptorType, TapMode } from '../adaptors/adaptor-type.js';
import type { Handler } from '../services/deployed-sbb.js';
import type { TraceLayer } from './layer.js';
import { TRACE_DEFAULTS, TRACE_LIMITS } from './limits.js';
import { Recording, RecordingTap } from './recording.js';
import { Trace, type TraceKind, type TraceOptions, type TraceState } from './trace.js';

/**
 * The node's traces. Whose a dialog is shows only after its first message has been read, and which service it is for
 * later still. So an adaptor either records each new dialog until it is known that no trace wants it, or, on a hot
 * path, keeps the first message in hand until it is asked for it.
 */
export class Tracing {
  /** Changes whenever a trace of an adaptor starts or halts. */
  epoch = 0;
  /** Kept, since a trace may outlive its adaptor entity, and must still be masked then. */
  readonly layersSeen = new Map<string, () => TraceLayer | Promise<TraceLayer>>();
  private readonly traces = new Map<string, Trace>();
  private running: Record<TraceKind, Trace[]> = { subscriber: [], service: [], adaptor: [] };
  private armed = false;
  /** Open dialogs whose first message is kept in case a traced service takes them. */
  private undecided = 0;
  private serial = 0;
  private dialogSerial = 0;

  /** @param lowerOf the entities that one rests on, whose traces show its dialogs too */
  constructor(
    readonly clock: Clock,
    private readonly lowerOf: (adaptor: string) => readonly string[],
  ) {}

  all(): Trace[] {
    return [...this.traces.values()];
  }

  noteLayers({ layers = {} }: AdaptorType): void {
    for (const [name, load] of Object.entries(layers)) this.layersSeen.set(name, load);
  }

  get(id: string): Trace {
    const trace = this.traces.get(id);
    if (!trace) throw new NotFoundError(`There is no trace '${id}'. Traces do not outlive the node's process.`);
    return trace;
  }

  start({ kind, value, maxDialogs, durationMs }: TraceOptions): Trace {
    if (this.traces.size >= TRACE_LIMITS.traces) {
      throw new LimitError(`There are ${TRACE_LIMITS.traces} traces, which is the limit. Delete one first.`);
    }
    const { clock } = this;
    const options = {
      kind,
      value,
      maxDialogs: Math.min(maxDialogs ?? TRACE_DEFAULTS.maxDialogs, TRACE_LIMITS.dialogs),
      durationMs: durationMs ?? TRACE_DEFAULTS.durationMs,
    };
    const timer = clock.timer(() => this.halt(trace, 'expired'));
    const started = { wall: clock.wall(), now: clock.now() };
    const trace: Trace = new Trace(String(++this.serial), options, started, timer, () => this.halt(trace, 'full'));
    timer.start(options.durationMs);
    this.traces.set(trace.id, trace);
    if (kind === 'adaptor') this.epoch++;
    this.rearm();
    return trace;
  }

  stop(id: string): void {
    this.halt(this.get(id), 'stopped');
  }

  delete(id: string): void {
    const trace = this.get(id);
    this.halt(trace, 'stopped');
    this.traces.delete(id);
    for (const recording of trace.dialogs) {
      recording.traces = recording.traces.filter((other) => other !== trace);
      if (recording.traces.length === 0) recording.discard();
    }
  }

  /** See `AdaptorContext.tap`. */
  tap(adaptor: string, mode?: TapMode): RecordingTap | undefined {
    if (!this.armed || (mode && this.running.adaptor.length === 0)) return undefined;
    const recording = new Recording(this, ++this.dialogSerial, adaptor, mode === 'adaptor' ? this.epoch : undefined);
    this.considerAdaptor(recording, adaptor);
    return mode && recording.traces.length === 0 ? undefined : new RecordingTap(recording, adaptor);
  }

  /** Ties a new activity to its dialog's recording, or starts one if a trace wants it. */
  follow(record: ActivityRecord, given: Tap | undefined): void {
    if (given instanceof RecordingTap) return this.tie(record, given);
    if (!this.armed) return;
    const { subscriber, home } = record;
    const wanted = subscriber && this.wants('subscriber', subscriber);
    this.begin(record, this.tap(home.name, wanted ? undefined : 'lazy'));
  }

  /** A handler has accepted an initial event. One that takes an `EventControl` may pass it to a traced service. */
  onInitial(record: ActivityRecord, { sbb, method }: Handler): void {
    if (this.running.service.length === 0 || record.extras?.recording || record.home.traits.addressed) return;
    if (!this.wants('service', sbb.service.name) && (sbb.observer || method.length < 3)) return;
    const tap = this.tap(record.home.name)!;
    tap.recording.incomplete = record.served;
    this.begin(record, tap);
  }

  consider(recording: Recording, kind: TraceKind, value: string): void {
    for (const trace of this.running[kind]) if (trace.matches(value)) trace.keep(recording);
  }

  considerAdaptor(recording: Recording, adaptor: string): void {
    if (this.running.adaptor.length === 0) return;
    for (const name of [adaptor, ...this.lowerOf(adaptor)]) this.consider(recording, 'adaptor', name);
  }

  wants(kind: TraceKind, value: string): boolean {
    for (const trace of this.running[kind]) if (trace.matches(value)) return true;
    return false;
  }

  stopCounting(recording: Recording): void {
    if (recording.counted) this.undecided--;
    recording.counted = false;
  }

  private begin(record: ActivityRecord, tap: RecordingTap | undefined): void {
    if (!tap) return;
    record.type.attachTap?.(record.subject, tap);
    this.tie(record, tap);
  }

  private tie(record: ActivityRecord, { recording, live }: RecordingTap): void {
    if (!live) return;
    if (record.subscriber) this.consider(recording, 'subscriber', record.subscriber);
    if (!recording.followed && recording.traces.length === 0) {
      if (this.running.service.length === 0) return recording.discard();
      this.waitForService(recording);
    }
    recording.followed = true;
    recording.subscriber ??= record.subscriber;
    record.more.recording = recording;
  }

  private waitForService(recording: Recording): void {
    recording.undecided = true;
    recording.counted = this.undecided < TRACE_LIMITS.undecided;
    if (recording.counted) this.undecided++;
    else Object.assign(recording, { steps: [], bytes: 0, incomplete: true });
  }

  private halt(trace: Trace, state: TraceState): void {
    if (trace.state !== 'running') return;
    trace.state = state;
    trace.timer.stop();
    if (trace.options.kind === 'adaptor') this.epoch++;
    this.rearm();
  }

  private rearm(): void {
    const running = this.all().filter(({ state }) => state === 'running');
    const of = (kind: TraceKind): Trace[] => running.filter(({ options }) => options.kind === kind);
    this.running = { subscriber: of('subscriber'), service: of('service'), adaptor: of('adaptor') };
    this.armed = running.length > 0;
  }
}
