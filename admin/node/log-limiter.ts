import type { Clock } from '../../base/clock.js';

export const LOG_LIMIT = { lines: 20, windowMs: 10_000, kinds: 1000 } as const;

interface Kind<Tag> {
  readonly tag: Tag;
  count: number;
}

/** Lets through the first lines of each kind in a window, and reports how many more there were when it ends. */
export class LogLimiter<Tag> {
  private readonly kinds = new Map<string, Kind<Tag>>();
  private readonly window;

  constructor(
    clock: Clock,
    private readonly onSuppressed: (tag: Tag, count: number) => void,
  ) {
    this.window = clock.timer(() => this.flush());
  }

  admits(key: string, tag: () => Tag): boolean {
    if (!this.window.running) this.window.start(LOG_LIMIT.windowMs);
    // Past the table's limit all new kinds count as one, so a flood of different messages is limited too.
    if (this.kinds.size >= LOG_LIMIT.kinds && !this.kinds.has(key)) key = '';
    let kind = this.kinds.get(key);
    if (!kind) this.kinds.set(key, (kind = { tag: tag(), count: 0 }));
    return ++kind.count <= LOG_LIMIT.lines;
  }

  flush(): void {
    this.window.stop();
    for (const { tag, count } of this.kinds.values()) {
      if (count > LOG_LIMIT.lines) this.onSuppressed(tag, count - LOG_LIMIT.lines);
    }
    this.kinds.clear();
  }
}
