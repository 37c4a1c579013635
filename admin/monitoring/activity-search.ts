import { setImmediate as pause } from 'node:timers/promises';
import { NotFoundError } from '../../base/errors.js';
import type { ActivityHome } from '../../container/activities/activity-home.js';
import type { ActivityRecord } from '../../container/activities/activity-record.js';
import type { Container } from '../../container/container.js';

/** How many activities are looked at before traffic gets a turn. */
const SLICE = 10_000;

export interface ActivityFilter {
  readonly adaptor?: string;
  readonly service?: string;
  /** A prefix. */
  readonly subscriber?: string;
}

export function homesOf({ adaptors, nullActivities }: Container): ActivityHome[] {
  return [...adaptors.all().map(({ activities }) => activities), nullActivities.home];
}

/** Gives the first that `visit` accepts. None that stays open is missed, but one may be visited twice. */
async function walk(
  homes: readonly ActivityHome[],
  visit: (record: ActivityRecord) => boolean,
): Promise<ActivityRecord | undefined> {
  for (const { open } of homes) {
    for (let top = open.size; top > 0; top = Math.min(top - SLICE, open.size)) {
      for (let at = top - 1; at >= 0 && at >= top - SLICE; at--) {
        const record = open.at(at)!;
        if (visit(record)) return record;
      }
      if (top > SLICE) await pause();
    }
  }
  return undefined;
}

function isAttached({ attachments }: ActivityRecord, service: string): boolean {
  if (!(attachments instanceof Set)) return attachments?.entity.sbb.service.name === service;
  for (const { entity } of attachments) if (entity.sbb.service.name === service) return true;
  return false;
}

/** Keeps the oldest of those it is offered. It is quickest when they come newest first, as a walk gives them. */
class Oldest {
  /** A ring, newest first from `first` up to `end`. */
  private readonly kept: ActivityRecord[] = [];
  private first = 0;
  private end = 0;

  constructor(private readonly limit: number) {}

  offer(record: ActivityRecord): void {
    const { kept, limit } = this;
    if (this.end - this.first === limit) {
      if (record.startedAt > this.at(this.first).startedAt) return;
      this.first++;
    }
    let at = this.end++;
    for (; at > this.first && this.at(at - 1).startedAt < record.startedAt; at--) kept[at % limit] = this.at(at - 1);
    kept[at % limit] = record;
  }

  stillOpen(): ActivityRecord[] {
    const oldestFirst = this.kept.map((_, back) => this.at(this.end - 1 - back));
    return [...new Set(oldestFirst)].filter(({ ended }) => !ended);
  }

  private at(place: number): ActivityRecord {
    return this.kept[place % this.limit]!;
  }
}

/** The oldest that match, and how many do. */
export async function searchActivities(
  container: Container,
  { adaptor, service, subscriber }: ActivityFilter,
  limit: number,
): Promise<{ total: number; records: ActivityRecord[] }> {
  const homes = homesOf(container).filter(({ name }) => !adaptor || name === adaptor);
  const oldest = new Oldest(limit);
  let total = 0;
  await walk(homes, (record) => {
    if (subscriber && !record.subscriber?.startsWith(subscriber)) return false;
    if (service && !isAttached(record, service)) return false;
    total++;
    oldest.offer(record);
    return false;
  });
  const records = oldest.stillOpen();
  if (!service && !subscriber) total = homes.reduce((sum, { open }) => sum + open.size, 0);
  else if (total <= limit) total = records.length;
  return { total, records };
}

export async function findActivity(container: Container, id: string): Promise<ActivityRecord> {
  const serial = container.router.serialOf(id);
  const record = await walk(homesOf(container), (each) => each.hasId(id, serial));
  if (record && !record.ended) return record;
  throw new NotFoundError(
    `There is no open activity '${id}'. It may have ended; 'tslee activity list' shows the rest.`,
  );
}
