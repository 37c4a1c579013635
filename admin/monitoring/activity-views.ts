import type { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { members } from '../../base/few.js';
import type { ActivityRecord } from '../../container/activities/activity-record.js';
import type { activityDetail, activitySummary } from '../api/schemas/monitoring.js';
import type { Secrets } from '../descriptor/secrets.js';

export type ActivitySummary = z.output<typeof activitySummary>;
export type ActivityDetail = z.output<typeof activityDetail>;

/** A null activity may have any number attached. */
export const MAX_ENTITIES_SHOWN = 1000;

export function summaryOf({ id, home, type, subscriber, startedAt, attachments }: ActivityRecord): ActivitySummary {
  const services = new Set<string>();
  for (const { entity } of members(attachments)) services.add(entity.sbb.service.name);
  const ageSeconds = Math.floor(home.router.clock.now() / 1000) - startedAt;
  return { id, adaptor: home.name, type: type.name, subscriber, ageSeconds, services: [...services] };
}

function factsOf({ type, subject, extras }: ActivityRecord, secrets: Secrets): ActivityDetail['facts'] {
  let described: Record<string, unknown>;
  try {
    described = { ...type.describe?.(subject) };
  } catch (error) {
    described = { fault: `The adaptor cannot describe it: ${messageOf(error)}` };
  }
  if (extras?.names?.length) described['names'] = extras.names.join(', ');
  const facts: ActivityDetail['facts'] = {};
  for (const [key, value] of Object.entries(described)) {
    if (typeof value === 'string') facts[key] = secrets.hide(value);
    else if (typeof value === 'boolean' || Number.isFinite(value)) facts[key] = value as number | boolean;
  }
  return facts;
}

export function detailOf(record: ActivityRecord, secrets: Secrets): ActivityDetail {
  const entities: ActivityDetail['entities'] = [];
  for (const { entity } of members(record.attachments)) {
    if (entities.length === MAX_ENTITIES_SHOWN) break;
    const { sbb, tree, extras } = entity;
    entities.push({
      service: sbb.service.name,
      version: sbb.service.version,
      sbb: sbb.name,
      handling: tree.running?.attachment.entity === entity ? tree.running.handler?.type.name : undefined,
      mailbox: tree.hasMail ? tree.mailbox.size : 0,
      timers: extras?.timers?.size ?? 0,
    });
  }
  return { ...summaryOf(record), facts: factsOf(record, secrets), entities };
}
