import { Latch } from '../../base/latch.js';
import type { Container } from '../container.js';

/** How long a stopping node waits for the items in hand. */
const STOP_GRACE_MS = 2000;

interface Listener {
  readonly queue: string;
  wake(): void;
  abandon(): void;
}

/**
 * The node's running consumers.
 * @internal
 */
export class Consumers {
  private readonly all = new Set<Listener>();
  private readonly gone: Latch;

  constructor(container: Container) {
    this.gone = new Latch(container.clock, () => this.all.size === 0);
  }

  add(consumer: Listener): void {
    this.all.add(consumer);
  }

  delete(consumer: Listener): void {
    this.all.delete(consumer);
    this.gone.check();
  }

  wake(queue: string): void {
    for (const consumer of this.all) if (consumer.queue === queue) consumer.wake();
  }

  async close(): Promise<void> {
    await this.gone.wait(STOP_GRACE_MS);
    for (const consumer of this.all) consumer.abandon();
  }
}
