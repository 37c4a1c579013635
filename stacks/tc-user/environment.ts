import type { Log } from '../../base/log.js';
import type { InvokeOptions } from '../tcap/service.js';
import type { Operation } from './operation.js';

interface Flushable {
  flushIfDue(): void;
}

const settled = Promise.resolve();

/** What the dialogs of one protocol stack share. */
export class DialogEnvironment {
  private due: Flushable[] = [];

  constructor(
    readonly log: Log,
    /** The protocol's timers, by the names that its operations use. It has one named `invoke`. */
    readonly timers: Readonly<Record<string, number>>,
  ) {}

  invokeOptions({ operationClass, timer }: Operation, timeoutMs: number | undefined): InvokeOptions {
    if (timeoutMs !== undefined && !(timeoutMs > 0 && timeoutMs < Infinity)) {
      throw new RangeError(`The timeout is ${timeoutMs}. Give a number of milliseconds above 0.`);
    }
    timeoutMs ??= typeof timer === 'number' ? timer : (this.timers[timer] ?? this.timers.invoke);
    return { operationClass, timeoutMs };
  }

  /** Sends a dialog's components once the running code has had its say, so that they share a message. */
  flushSoon(dialog: Flushable): void {
    if (this.due.push(dialog) === 1) void settled.then(this.flush);
  }

  private readonly flush = (): void => {
    const { due } = this;
    this.due = [];
    for (const dialog of due) {
      try {
        dialog.flushIfDue();
      } catch (error) {
        this.log.error({ error }, 'a dialog failed while sending');
      }
    }
  };
}
