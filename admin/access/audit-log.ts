import { setImmediate } from 'node:timers/promises';
import type { z } from 'zod';
import type { Clock, Timer } from '../../base/clock.js';
import type { Log } from '../../base/log.js';
import { Serial } from '../../base/serial.js';
import type { Store, Write } from '../../container/store/store.js';
import type { auditEntry, auditPage } from '../api/schemas/access.js';
import { AUDIT_KEPT, AUDIT_LIMITS, RETRY_MS } from './limits.js';

export type AuditEntry = z.output<typeof auditEntry>;
export type AuditPage = z.output<typeof auditPage>;
export type AuditKind = keyof typeof AUDIT_KEPT;

/** The store scans one way only. So entries are keyed newest first, and each kind lists its own oldest first. */
const ENTRIES = 'audit:entries';
const listOf = (kind: AuditKind): string => `audit:${kind}`;
const KINDS = Object.keys(AUDIT_KEPT) as AuditKind[];
const TOP = 10 ** 15 - 1;
const ascending = (id: string | number): string => String(id).padStart(15, '0');
const descending = (id: string | number): string => ascending(TOP - Number(id));
const STEP = 200;

function writesOf(entry: AuditEntry, kind: AuditKind): Write[] {
  const key = ascending(entry.id);
  return [
    { op: 'put', table: ENTRIES, key: descending(entry.id), value: JSON.stringify(entry) },
    { op: 'delete', table: listOf('changes'), key },
    { op: 'put', table: listOf(kind), key, value: '' },
  ];
}

export class AuditLog {
  private lastId = 0;
  private readonly counts = { changes: 0, logins: 0, refused: 0, strangers: 0 };
  /** What the store refused, until it takes it. */
  private readonly unstored = new Map<string, [AuditEntry, AuditKind]>();
  private readonly upkeep = new Serial();
  private readonly retry: Timer;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly kept: Readonly<Record<AuditKind, number>> = AUDIT_KEPT,
  ) {
    this.retry = clock.timer(() => void this.catchUp());
  }

  async load(): Promise<void> {
    const [newest] = await this.store.scan(ENTRIES, { limit: 1 });
    this.lastId = newest ? TOP - Number(newest.key) : 0;
    for (const kind of KINDS) this.counts[kind] = await this.store.count(listOf(kind));
  }

  entry(facts: Omit<AuditEntry, 'id' | 'at'>): AuditEntry {
    return { id: String(++this.lastId), at: new Date(this.clock.wall()).toISOString(), ...facts };
  }

  /** Stores what is about to be done. It pushes nothing out, since it may yet be refused. */
  async begin(entry: AuditEntry): Promise<void> {
    await this.store.commit({ writes: writesOf(entry, 'changes') });
  }

  /** Stores the outcome. Never fails: what the store refuses goes to the node's log, and is offered again. */
  async finish(entry: AuditEntry, kind: AuditKind): Promise<void> {
    try {
      await this.save(entry, kind);
    } catch (err) {
      if (kind === 'strangers') return;
      this.log.error({ err, audit: entry }, 'an audit entry cannot be stored');
      const room = AUDIT_LIMITS.unstored / (kind === 'changes' ? 1 : 2);
      if (this.unstored.size < room) this.unstored.set(entry.id, [entry, kind]);
      if (!this.retry.running) this.retry.start(RETRY_MS);
    }
  }

  async page({ search = '', before, limit }: { search?: string; before?: string; limit: number }): Promise<AuditPage> {
    const words = search.toLowerCase().split(/\s+/);
    const entries: AuditEntry[] = [];
    let next = before;
    for (let seen = 0; seen < AUDIT_LIMITS.searched; seen += STEP) {
      const rows = await this.store.scan(ENTRIES, { after: next && descending(next), limit: STEP });
      for (const { key, value } of rows) {
        const text = value.toLowerCase();
        if (words.every((word) => text.includes(word))) {
          if (entries.length === limit) return { entries, next };
          entries.push(JSON.parse(value) as AuditEntry);
        }
        next = String(TOP - Number(key));
      }
      if (rows.length < STEP) return { entries };
      // Traffic goes on during a long search.
      await setImmediate();
    }
    return { entries, next };
  }

  async close(): Promise<void> {
    await this.catchUp();
    this.retry.stop();
  }

  private async save(entry: AuditEntry, kind: AuditKind): Promise<void> {
    await this.store.commit({ writes: writesOf(entry, kind) });
    // What cannot be removed now goes with the next entry.
    if (++this.counts[kind] > this.kept[kind]) await this.upkeep.run(() => this.prune(kind)).catch(() => undefined);
  }

  private async prune(kind: AuditKind): Promise<void> {
    const excess = this.counts[kind] - this.kept[kind];
    if (excess <= 0) return;
    const oldest = await this.store.scan(listOf(kind), { limit: Math.min(excess, STEP) });
    const writes = oldest.flatMap(({ key }): Write[] => [
      { op: 'delete', table: listOf(kind), key },
      { op: 'delete', table: ENTRIES, key: descending(key) },
    ]);
    await this.store.commit({ writes });
    this.counts[kind] -= oldest.length;
  }

  private async catchUp(): Promise<void> {
    try {
      for (const [id, [entry, kind]] of this.unstored) {
        await this.save(entry, kind);
        this.unstored.delete(id);
      }
    } catch {
      this.retry.start(RETRY_MS);
    }
  }
}
