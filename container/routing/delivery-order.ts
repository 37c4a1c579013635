import type { Attachment } from '../activities/attachment.js';
import type { Entity } from './entity.js';

/** By service priority, then by order of attachment; within a tree, a parent before its children, by their priority. */
export function inDeliveryOrder(attachments: ReadonlySet<Attachment>): Attachment[] {
  const byEntity = new Map<Entity, Attachment>();
  for (const attachment of attachments) byEntity.set(attachment.entity, attachment);
  const trees = [...new Set([...byEntity.keys()].map(({ tree }) => tree))];
  trees.sort((a, b) => b.service.priority - a.service.priority);
  return trees.flatMap((tree) => tree.family()).flatMap((entity) => byEntity.get(entity) ?? []);
}
