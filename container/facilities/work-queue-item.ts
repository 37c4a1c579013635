import { toMs, type Duration } from '../../base/duration.js';
import { decodeValue, encodeValue } from '../../base/value-json.js';
import type { Container } from '../container.js';
import type { QueueItem, QueueWrite } from '../store/store.js';
import { BatchRunner } from './batch-runner.js';
import { scopeOf, type Batch } from './batch-scope.js';
import { Consumers } from './work-queue-consumers.js';

/** An item that is yours until its lease runs out. Once another has it, these calls throw `LeaseLostError`. */
export interface WorkItem<T> {
  readonly id: string;
  readonly value: T;
  readonly group: string | undefined;
  /** 1 the first time. */
  readonly attempt: number;
  /** Removes it from the queue. */
  complete(): Promise<void>;
  /** Gives it back, to be due after `delay`, with a new value if one is given. Its group waits for it. */
  retry(delay: Duration, value?: T): Promise<void>;
  /** Makes the lease last this long from now. */
  extend(lease: Duration): Promise<void>;
  /** Settles it with a batch, which is then written only if the item is still yours. */
  in(batch: Batch): { complete(): void; retry(delay: Duration, value?: T): void };
}

/** @internal */
export class LeasedItem<T> implements WorkItem<T> {
  readonly id: string;
  readonly value: T;
  readonly group: string | undefined;
  readonly attempt: number;
  settled = false;
  // Truly private, so that logging an item does not print the container.
  readonly #container: Container;
  readonly #lease: { queue: string; id: string; token: number };

  constructor(container: Container, queue: string, { id, value, group, attempts, token }: QueueItem) {
    this.id = id;
    this.value = decodeValue(value) as T;
    this.group = group;
    this.attempt = attempts;
    this.#container = container;
    this.#lease = { queue, id, token };
  }

  complete(): Promise<void> {
    return this.#container.part(BatchRunner).run((batch) => this.in(batch).complete());
  }

  retry(delay: Duration, value?: T): Promise<void> {
    return this.#container.part(BatchRunner).run((batch) => this.in(batch).retry(delay, value));
  }

  async extend(lease: Duration): Promise<void> {
    await this.#container.store.commit({ writes: [{ op: 'extend', ...this.#lease, leaseMs: toMs(lease) }] });
  }

  in(batch: Batch): ReturnType<WorkItem<T>['in']> {
    const scope = scopeOf(batch);
    const settle = (write: QueueWrite): void => {
      scope.write(write);
      scope.afterCommit(() => {
        this.settled = true;
        this.#container.part(Consumers).wake(write.queue);
      });
    };
    return {
      complete: () => settle({ op: 'complete', ...this.#lease }),
      retry: (delay, value) =>
        settle({
          op: 'retry',
          ...this.#lease,
          dueAt: this.#container.clock.wall() + toMs(delay),
          value: value === undefined ? undefined : encodeValue(value),
        }),
    };
  }
}
