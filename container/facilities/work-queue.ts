import { randomUUID } from 'node:crypto';
import { toMs, type Duration } from '../../base/duration.js';
import { ConfigError } from '../../base/errors.js';
import { encodeValue } from '../../base/value-json.js';
import { Inject, type Injector } from '../model/decorators.js';
import { serviceToken, type Token } from '../model/token.js';
import type { Service } from '../services/service.js';
import type { QueueWrite } from '../store/store.js';
import { checkStoredName } from './batch-names.js';
import { BatchRunner } from './batch-runner.js';
import { scopeOf, type Batch } from './batch-scope.js';
import { consumeDefaults, QueueConsumer, type ConsumeOptions, type Consumer } from './work-queue-consumer.js';
import { Consumers } from './work-queue-consumers.js';
import { LeasedItem, type WorkItem } from './work-queue-item.js';

/** What `defineQueue` can be told. */
export interface QueueOptions {
  /** Every service that declares this name as shared gets the same queue. Otherwise it is the service's own. */
  readonly shared?: boolean;
  /** Past it, `add` throws `LimitError`. */
  readonly maxDepth?: number;
}

/** When and in what order an item is handled. */
export interface AddOptions {
  readonly delay?: Duration;
  /** A group's items are handled one at a time, in the order added. */
  readonly group?: string;
  /** Made up, unless told. One that is in the queue gives `DuplicateError`. */
  readonly id?: string;
}

/** A queue as one batch sees it. */
export interface WorkQueueInBatch<T> {
  add(value: T, options?: AddOptions): string;
  remove(id: string): void;
  reschedule(id: string, delay: Duration): void;
}

/** A durable queue. Each item is handled at least once. */
export interface WorkQueue<T> {
  /** Gives the item's id, once it is on disk. */
  add(value: T, options?: AddOptions): Promise<string>;
  /** Does nothing to an item that is gone. */
  remove(id: string): Promise<void>;
  /** Makes a waiting item due after `delay`. Does nothing to one that is leased or gone. */
  reschedule(id: string, delay: Duration): Promise<void>;
  /** How many items it holds, due or not, leased or not. */
  depth(): Promise<number>;
  /** Takes up to `limit` due items, for you to complete or retry. */
  lease(limit?: number, lease?: Duration): Promise<WorkItem<T>[]>;
  /**
   * Handles items until this version of the service stops. An item is completed when its handler returns, unless the
   * handler settled it, and retried later if it throws. Call it when the service has started.
   */
  consume(handler: (item: WorkItem<T>) => unknown, options?: ConsumeOptions): Consumer;
  in(batch: Batch): WorkQueueInBatch<T>;
}

/** A declared queue, for `@Queue`. */
export type QueueType<T> = Token<WorkQueue<T>>;

/** @internal */
export const MAX_DEPTH = 10_000_000;

function openQueue<T>(service: Service, queue: string, maxDepth: number): WorkQueue<T> {
  const { container } = service;
  const { clock } = container;
  const inBatch = (batch: Batch): WorkQueueInBatch<T> => {
    const scope = scopeOf(batch);
    const write = (change: QueueWrite): string => {
      scope.write(change);
      scope.afterCommit(() => container.part(Consumers).wake(queue));
      return change.id;
    };
    return {
      // Ids that begin with the time land together in the index, so that a long queue is as quick to add to.
      add: (value, { delay = 0, group, id = `${Math.floor(clock.wall()).toString(36)}-${randomUUID()}` } = {}) =>
        write({
          op: 'enqueue',
          queue,
          id,
          value: encodeValue(value),
          dueAt: clock.wall() + toMs(delay),
          group,
          maxDepth,
        }),
      remove: (id) => void write({ op: 'remove', queue, id }),
      reschedule: (id, delay) => void write({ op: 'reschedule', queue, id, dueAt: clock.wall() + toMs(delay) }),
    };
  };
  const alone = <Result>(act: (items: WorkQueueInBatch<T>) => Result): Promise<Result> =>
    container.part(BatchRunner).run((batch) => act(inBatch(batch)));
  return {
    add: (value, options) => alone((items) => items.add(value, options)),
    remove: (id) => alone((items) => items.remove(id)),
    reschedule: (id, delay) => alone((items) => items.reschedule(id, delay)),
    depth: async () => container.store.depth(queue),
    async lease(limit = 1, lease = consumeDefaults.lease) {
      const { items } = await container.store.leaseItems(queue, limit, toMs(lease));
      return items.map((item) => new LeasedItem<T>(container, queue, item));
    },
    consume(handler, options = {}) {
      // A service has no SBBs until it is wired, and may yet fail to deploy.
      if (!service.sbbs) throw new ConfigError('Call consume in a handler of ServiceStarted, not in a constructor.');
      return new QueueConsumer(service, queue, handler, options);
    },
    in: inBatch,
  };
}

/** Declares a durable work queue whose items are of the type `T`. */
export function defineQueue<T>(name: string, { shared, maxDepth = MAX_DEPTH }: QueueOptions = {}): QueueType<T> {
  checkStoredName('a queue', name);
  if (!(maxDepth >= 1))
    throw new ConfigError(`The maxDepth of the queue '${name}' must be 1 or more, not ${maxDepth}.`);
  return serviceToken(`Queue(${name})`, (service) =>
    openQueue<T>(service, shared ? `queue:shared:${name}` : `queue:service:${service.name}:${name}`, maxDepth),
  );
}

/** Supplies the `WorkQueue` of a declared queue. */
export function Queue<T>(type: QueueType<T>): Injector {
  return Inject(type);
}
