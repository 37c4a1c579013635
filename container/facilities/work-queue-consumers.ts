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

  add(consumer: Listener): void {
    this.all.add(consumer);
  }

  delete(consumer: Listener): void {
    this.all.delete(consumer);
  }

  wake(queue: string): void {
    for (const consumer of this.all) if (consumer.queue === queue) consumer.wake();
  }

  close(): void {
    for (const consumer of this.all) consumer.abandon();
  }
}
