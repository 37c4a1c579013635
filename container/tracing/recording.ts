import { unpooledCopy } from '../../base/byte-writer.js';
import { messageOf } from '../../base/errors.js';
import type { Tap, WireMessage } from '../../base/tap.js';
import type { Delivery } from '../routing/delivery.js';
import { TRACE_LIMITS } from './limits.js';
import type { Trace } from './trace.js';
import type { Tracing } from './tracing.js';

/** `at` is on the monotonic clock. */
export interface MessageStep {
  readonly kind: 'message';
  readonly at: number;
  readonly adaptor: string;
  readonly message: WireMessage;
  /** Of the whole message, which is more than that of its bytes if it was cut. */
  readonly length: number;
}

/** An event reaching an SBB, or the end of the handler that it started. */
export interface SbbStep {
  readonly kind: 'sbb';
  readonly at: number;
  readonly adaptor: string;
  readonly service: string;
  readonly sbb: string;
  readonly event: string;
  /** `awaited` is an event that `next` took. */
  readonly outcome: 'started' | 'awaited' | 'passed' | 'finished' | 'failed';
  readonly error?: string;
}

export interface EndStep {
  readonly kind: 'end';
  readonly at: number;
  readonly adaptor: string;
  readonly reason: string;
}

export type Step = MessageStep | SbbStep | EndStep;

/** About what a step costs apart from its message's octets. */
const STEP_BYTES = 300;
const NONE: readonly never[] = [];

/** What happened in one dialog, and in those that its handlers opened. */
export class Recording {
  live = true;
  /** Whether steps were left out, for a limit. */
  incomplete = false;
  /** These three are known even when their steps were left out. */
  ending: string | undefined = undefined;
  failed = false;
  services: readonly string[] = NONE;
  bytes = 0;
  /** Whether it has an activity yet, and whose that is. */
  followed = false;
  /** A traced service may yet take it. While another service has it, it sleeps, and is not live. */
  undecided = false;
  /** Whether it counts towards the limit on those. */
  counted = false;
  subscriber: string | undefined = undefined;
  steps: Step[] = [];
  /** Those that keep it. */
  traces: readonly Trace[] = NONE;

  constructor(
    private readonly tracing: Tracing,
    readonly id: number,
    readonly adaptor: string,
    /** Only for messages of no activity: the `Tracing.epoch` in which it began. */
    readonly epoch?: number,
  ) {}

  /** A long-lived tap is given up when the traces change or it is full, so that its holder takes a fresh one. */
  get wanted(): boolean {
    return this.live && (this.epoch === undefined || (this.epoch === this.tracing.epoch && !this.incomplete));
  }

  message(adaptor: string, whole: WireMessage): void {
    if (!this.live) return;
    const { length } = whole.bytes;
    const { bytesPerMessage } = TRACE_LIMITS;
    const message = length > bytesPerMessage ? { ...whole, bytes: unpooledCopy(whole.bytes, bytesPerMessage) } : whole;
    if (adaptor !== this.adaptor) this.tracing.considerAdaptor(this, adaptor);
    this.add({ kind: 'message', at: this.tracing.clock.now(), adaptor, message, length }, message.bytes.length);
  }

  sbb(delivery: Delivery, outcome: SbbStep['outcome'], thrown?: unknown): void {
    if (!this.live && !this.undecided) return;
    const { record, entity } = delivery.attachment;
    const service = entity.sbb.service.name;
    if (!this.live) {
      if (outcome !== 'passed' && !(outcome === 'started' && this.tracing.wants('service', service))) return;
      // A service that passes its first event has as a rule sent nothing.
      if (outcome !== 'passed') this.incomplete = true;
      this.live = true;
    }
    const event = (delivery.handler?.type ?? delivery.envelope.type).name;
    const error = outcome === 'failed' ? messageOf(thrown).slice(0, STEP_BYTES) : undefined;
    const at = this.tracing.clock.now();
    if (outcome === 'started') this.tracing.consider(this, 'service', service);
    if (outcome === 'failed') this.failed = true;
    if (!this.services.includes(service)) this.services = [...this.services, service];
    this.add({ kind: 'sbb', at, adaptor: record.home.name, service, sbb: entity.sbb.name, event, outcome, error }, 0);
    if (outcome === 'started' && this.undecided) this.live = false;
  }

  ended(adaptor: string, reason: string): void {
    if (adaptor === this.adaptor) this.tracing.stopCounting(this);
    if (!this.live) return;
    if (adaptor === this.adaptor) this.ending ??= reason;
    this.add({ kind: 'end', at: this.tracing.clock.now(), adaptor, reason }, 0);
  }

  /** Gives its octets a buffer of their own, since a view keeps all the memory behind it. */
  pin(): void {
    this.steps = this.steps.map(pinned);
  }

  discard(): void {
    this.undecided = false;
    this.live = false;
    this.steps = [];
  }

  private add(step: Step, octets: number): void {
    const cost = STEP_BYTES + octets;
    const kept = this.traces.length > 0;
    const room = kept
      ? this.traces.every((trace) => trace.hasRoom(cost))
      : this.bytes + cost <= TRACE_LIMITS.bytesPerUndecided || this.steps.length === 0;
    if (!room || this.steps.length >= TRACE_LIMITS.stepsPerDialog) {
      this.incomplete = true;
      return;
    }
    this.bytes += cost;
    for (const trace of this.traces) trace.bytes += cost;
    // Most recordings are dropped with one step, for which a push would reserve room for many.
    if (!kept && this.steps.length === 0) this.steps = [step];
    else this.steps.push(kept ? pinned(step) : step);
  }
}

function pinned(step: Step): Step {
  return step.kind === 'message'
    ? { ...step, message: { ...step.message, bytes: unpooledCopy(step.message.bytes) } }
    : step;
}

/** One adaptor entity's way into a recording. */
export class RecordingTap implements Tap {
  constructor(
    readonly recording: Recording,
    private readonly adaptor: string,
  ) {}

  get live(): boolean {
    return this.recording.wanted;
  }

  message(message: WireMessage): void {
    this.recording.message(this.adaptor, message);
  }

  end(reason: string): void {
    if (this.recording.epoch !== undefined) this.recording.ended(this.adaptor, reason);
  }
}
