import type { Timer } from '../../base/clock.js';
import { TRACE_LIMITS } from './limits.js';
import type { Recording } from './recording.js';

export type TraceKind = 'subscriber' | 'service' | 'adaptor';

export interface TraceOptions {
  readonly kind: TraceKind;
  /** A number, which may end in `*` to match a prefix; or a name. */
  readonly value: string;
  readonly maxDialogs?: number;
  readonly durationMs?: number;
}

/** Only a `running` trace takes new dialogs. Those that it has go on being recorded until they end. */
export type TraceState = 'running' | 'stopped' | 'expired' | 'full';

const digitsOf = (number: string): string => number.replace(/[\s()+-]/g, '');

/** The dialogs that matched one filter. */
export class Trace {
  state: TraceState = 'running';
  bytes = 0;
  readonly dialogs: Recording[] = [];
  private readonly wanted: string;
  private readonly isPrefix: boolean;

  constructor(
    readonly id: string,
    readonly options: Required<TraceOptions>,
    /** By the wall clock, and by the monotonic one that steps are timed on. */
    readonly started: { readonly wall: number; readonly now: number },
    readonly timer: Timer,
    private readonly onFull: () => void,
  ) {
    const { kind, value } = options;
    this.isPrefix = kind === 'subscriber' && value.endsWith('*');
    this.wanted = kind === 'subscriber' ? digitsOf(value).replace(/\*$/, '') : value;
  }

  matches(value: string): boolean {
    const given = value[0] === '+' ? value.slice(1) : value;
    return this.isPrefix ? given.startsWith(this.wanted) : given === this.wanted;
  }

  hasRoom(bytes: number): boolean {
    if (this.bytes + bytes <= TRACE_LIMITS.bytesPerTrace) return true;
    this.onFull();
    return false;
  }

  keep(recording: Recording): void {
    if (recording.traces.includes(this) || !this.hasRoom(recording.bytes)) return;
    if (recording.traces.length === 0) recording.pin();
    recording.undecided = false;
    recording.traces = [...recording.traces, this];
    this.bytes += recording.bytes;
    if (this.dialogs.push(recording) >= this.options.maxDialogs) this.onFull();
  }
}
