import { LimitError } from '../../../base/errors.js';
import { DuplicateError, LeaseLostError } from '../errors.js';
import type { LeasedItems, QueueWrite } from '../store.js';
import { ITEM, toItem, type ItemRecord } from './reads.js';
import type { Sql } from './sql.js';

const OLDEST_OF_GROUP =
  'SELECT seq FROM items INDEXED BY items_by_group WHERE queue = ? AND grp = ? ORDER BY seq LIMIT 1';
const DUE = `SELECT seq, ${ITEM} FROM items WHERE queue = ? AND head = 1 AND due <= ? ORDER BY due, seq LIMIT +?`;

/** Writes queues. A leased item is one that is due when its lease runs out. */
export class Queues {
  constructor(private readonly sql: Sql) {}

  apply(now: number, write: QueueWrite): void {
    const { sql } = this;
    const { queue, id } = write;
    if (write.op === 'enqueue') return this.enqueue(now, write);
    const item = sql.get<{ seq: number; grp: string | null; head: number; token: number; due: number }>(
      'SELECT seq, grp, head, token, due FROM items WHERE queue = ? AND id = ?',
      queue,
      id,
    );
    if ('token' in write && (!item?.token || item.token !== write.token))
      throw new LeaseLostError(`'${id}' in ${queue}`);
    if (!item) return;
    switch (write.op) {
      case 'complete':
      case 'remove':
        sql.run('DELETE FROM items WHERE seq = ?', item.seq);
        sql.run('UPDATE queues SET size = size - 1 WHERE name = ?', queue);
        if (item.head && item.grp !== null)
          sql.run(`UPDATE items SET head = 1 WHERE seq = (${OLDEST_OF_GROUP})`, queue, item.grp);
        return;
      case 'retry':
        sql.run('UPDATE items SET token = 0, due = ? WHERE seq = ?', write.dueAt, item.seq);
        if (write.value !== undefined) sql.run('UPDATE items SET value = ? WHERE seq = ?', write.value, item.seq);
        return;
      case 'extend':
        sql.run('UPDATE items SET due = ? WHERE seq = ?', now + write.leaseMs, item.seq);
        return;
      case 'reschedule':
        if (item.token === 0 || item.due <= now)
          sql.run('UPDATE items SET token = 0, due = ? WHERE seq = ?', write.dueAt, item.seq);
    }
  }

  lease(now: number, queue: string, limit: number, leaseMs: number, newToken: () => number): LeasedItems {
    const { sql } = this;
    const items = sql.all<ItemRecord & { seq: number }>(DUE, queue, now, limit).map(({ seq, ...record }) => {
      const item = toItem({ ...record, dueAt: now + leaseMs, attempts: record.attempts + 1, token: newToken() });
      sql.run(
        'UPDATE items SET due = ?, token = ?, attempts = attempts + 1 WHERE seq = ?',
        item.dueAt,
        item.token,
        seq,
      );
      return item;
    });
    const next = sql.get<{ due: number }>(
      'SELECT due FROM items WHERE queue = ? AND head = 1 ORDER BY due LIMIT 1',
      queue,
    );
    return { items, nextDueAt: next?.due };
  }

  private enqueue(now: number, write: Extract<QueueWrite, { op: 'enqueue' }>): void {
    const { sql } = this;
    const { queue, id, value, dueAt: due = now, group = null, maxDepth = Infinity } = write;
    const head = group === null || !sql.get(OLDEST_OF_GROUP, queue, group) ? 1 : 0;
    const insert = 'INSERT OR IGNORE INTO items (queue, id, grp, head, due, value) VALUES (?, ?, ?, ?, ?, ?)';
    if (sql.run(insert, queue, id, group, head, due, value) === 0) throw new DuplicateError(queue, id);
    const grow = 'INSERT INTO queues VALUES (?, 1) ON CONFLICT DO UPDATE SET size = size + 1 RETURNING size';
    if (sql.get<{ size: number }>(grow, queue)!.size > maxDepth)
      throw new LimitError(`${queue} is full, with ${maxDepth} items. Try again later.`);
  }
}
