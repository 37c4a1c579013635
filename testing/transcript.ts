import { inspect } from 'node:util';
import type { Clock } from '../base/clock.js';
import type { Log, LogFields } from '../base/log.js';
import type { TraceLevel } from '../container/index.js';

/** A line of the node's log, with its fields. */
export interface TestLogLine {
  readonly level: TraceLevel;
  readonly message: string;
  readonly [field: string]: unknown;
}

/** Something that a handler, a selector, a hook or an adaptor threw. */
export interface TestFailure {
  readonly service: string | undefined;
  readonly message: string;
  readonly error: unknown;
}

const SHOWN_LINES = 60;

/**
 * All that happened in a test, in order, for the message of a failure.
 * @internal
 */
export class Transcript {
  readonly logs: TestLogLine[] = [];
  readonly failures: TestFailure[] = [];
  private readonly lines: string[] = [];
  private reported = 0;

  constructor(
    private readonly clock: Clock,
    private readonly allowFailures: boolean,
  ) {}

  note(line: string): void {
    this.lines.push(`${(this.clock.now() / 1000).toFixed(3).padStart(9)}s  ${line}`);
  }

  /** A log that writes here for as long as `alive` says so. */
  log(alive: () => boolean, bound: LogFields = {}): Log {
    const at =
      (level: TraceLevel): Log['info'] =>
      (own, message) => {
        if (!alive()) return;
        const { err, ...fields }: Record<string, unknown> = { ...bound, ...own };
        this.logs.push({ ...bound, ...own, level, message });
        if (level !== 'debug' || 'tracer' in bound) this.note(`${level}: ${message} ${brief(fields)}`);
        // What a service chooses to log is not a failure; an error that the container had to catch is.
        if (level === 'error' && 'err' in own && !('tracer' in bound)) {
          this.failures.push({ service: fields['service'] as string | undefined, message, error: err });
        }
      };
    const child = (fields: LogFields): Log => this.log(alive, { ...bound, ...fields });
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error'), child };
  }

  /** Throws for a failure that the test has not yet been told of. */
  check(): void {
    const failure = this.allowFailures ? undefined : this.failures[this.reported];
    if (!failure) return;
    this.reported = this.failures.length;
    const who = failure.service === undefined ? 'the node' : `'${failure.service}'`;
    throw this.error(`In ${who}, ${failure.message}. If the test means that to happen, set allowFailures.`);
  }

  error(headline: string): Error {
    const left = this.lines.length - SHOWN_LINES;
    const lines = [...(left > 0 ? [`  (${left} earlier lines)`] : []), ...this.lines.slice(-SHOWN_LINES)];
    const failures = this.failures.slice(-3).map(({ message, error }) => `${message}:\n${stackOf(error)}`);
    return new Error([headline, ...failures, `What happened:\n${lines.join('\n') || '  nothing'}\n`].join('\n\n'));
  }
}

function stackOf(error: unknown): string {
  const { stack } = (error ?? {}) as { stack?: unknown };
  // No line may start with `at`, or a runner takes the rest of the message for the test's own stack.
  const lines = (typeof stack === 'string' ? stack : inspect(error)).split('\n');
  const frames = lines.filter((line) => /^\s+at /.test(line)).slice(0, 4);
  return [...lines.filter((line) => !/^\s+at /.test(line)), ...frames].map((line) => `  | ${line}`).join('\n');
}

/** @internal */
export function brief(value: unknown): string {
  const shown =
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined))
      : value;
  return inspect(shown, { breakLength: Infinity, compact: true, maxStringLength: 400 });
}

/**
 * A string must be the whole text; a pattern may match any part of it.
 * @internal
 */
export function matches(text: string, wanted: string | RegExp | undefined): boolean {
  return wanted === undefined || (typeof wanted === 'string' ? text === wanted : text.search(wanted) >= 0);
}
