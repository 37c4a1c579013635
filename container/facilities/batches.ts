import type { Token } from '../model/token.js';
import { BatchRunner, type BatchOptions } from './batch-runner.js';
import type { Batch } from './batch-scope.js';

/** Makes one atomic change across profiles, keys, queues and the SBB's own state. */
export interface Batches {
  /**
   * Runs `change`, and writes all that it did through `in(batch)`, or nothing. If something that it read has changed
   * meanwhile it is run again, so it should do nothing else. Resolves with its result once that is on disk.
   */
  run<T>(change: (batch: Batch) => T | Promise<T>, options?: BatchOptions): Promise<T>;
}

export const Batches: Token<Batches> = {
  name: 'Batches',
  provision: {
    scope: 'entity',
    bind:
      ({ name, container }) =>
      (entity) => ({
        run(change, options = {}) {
          const { idempotencyKey: key } = options;
          const own = key === undefined ? options : { ...options, idempotencyKey: `service:${name}:${key}` };
          return container.part(BatchRunner).run(change, own, entity);
        },
      }),
  },
};
