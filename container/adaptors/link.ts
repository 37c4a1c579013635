import { StateError } from '../../base/errors.js';
import type { Tap } from '../../base/tap.js';
import type { Activity } from '../activities/activity.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import type { ActivitySource } from '../activities/activity-type.js';
import { Inject, type Injector } from '../model/decorators.js';
import type { Entity } from '../routing/entity.js';
import { RecordingTap } from '../tracing/recording.js';
import type { AdaptorType, LinkUser } from './adaptor-type.js';

/** @internal */
export class EntityLinkUser implements LinkUser {
  constructor(
    private readonly entity: Entity | undefined,
    private readonly adaptor: string,
  ) {}

  tap(): Tap | undefined {
    const recording = this.entity?.tree.running?.recording;
    return recording?.live ? new RecordingTap(recording, this.adaptor) : undefined;
  }

  attach<Handle extends Activity>(activity: ActivitySource<Handle>): Handle {
    const record = activity as ActivitySource as ActivityRecord;
    const { entity } = this;
    if (entity && !entity.removed) return (entity.attachmentTo(record) ?? entity.attach(record)).handle as Handle;
    if (!record.served) record.abandon('detached');
    throw new StateError(
      entity
        ? `This ${entity.sbb.type.name} has been removed, so it cannot start an activity. Await the work in its handler.`
        : 'Only an SBB can start an activity. Inject the link into the SBB, not into a class that SBBs share.',
    );
  }
}

/**
 * Supplies what an adaptor offers to services. The node's descriptor binds `name` to an adaptor entity; unbound, it
 * means the entity of that name. An `optional` link that leads nowhere supplies undefined.
 */
export function Link(
  type: AdaptorType,
  name: string = type.type,
  { optional = false }: { optional?: boolean } = {},
): Injector {
  return Inject({
    name: `Link(${name})`,
    provision: {
      scope: 'entity',
      bind(service, wantedBy) {
        if (optional && !service.hasLink(name, type.type)) return () => undefined;
        const adaptor = service.resolveLink(name, type.type, wantedBy);
        adaptor.checkLinkable(wantedBy);
        return (entity) => adaptor.link(new EntityLinkUser(entity, adaptor.name));
      },
    },
  });
}
