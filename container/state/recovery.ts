import { ConfigError, messageOf } from '../../base/errors.js';
import { decodeValue } from '../../base/value-json.js';
import type { ActivityHome } from '../activities/activity-home.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import { Attachment } from '../activities/attachment.js';
import type { Container } from '../container.js';
import { AlarmBoard } from '../facilities/alarms.js';
import { Recovered } from '../model/hooks.js';
import { Delivery } from '../routing/delivery.js';
import type { Entity } from '../routing/entity.js';
import { EntityTree } from '../routing/entity-tree.js';
import { Envelope } from '../routing/envelope.js';
import type { DeployedSbb } from '../services/deployed-sbb.js';
import type { Row } from '../store/store.js';
import { EntityTimer } from './entity-timer.js';
import { ENTITY_REFERENCE, ACTIVITY_REFERENCE, type ActivitySnapshot, type TreeSnapshot } from './snapshot.js';
import { ENTITY_TABLE } from './stored-copy.js';

const PAGE = 1000;

interface Restored {
  readonly snapshot: TreeSnapshot;
  readonly entities: readonly Entity[];
}

interface WantedActivity {
  snapshot: ActivitySnapshot;
  readonly attached: Entity[];
}

/** Brings durable entities back at start: `load`, then `restoreActivities` as each adaptor comes up, then `finish`. */
export class Recovery {
  private readonly trees: Restored[] = [];
  private readonly wanted = new Map<string, WantedActivity>();
  private readonly records = new Map<string, ActivityRecord>();
  private readonly faults: string[] = [];

  /** The scheduler must be paused until `finish`. */
  constructor(private readonly container: Container) {}

  async load(): Promise<void> {
    for (let after: string | undefined, rows: Row[] = []; after === undefined || rows.length === PAGE;) {
      rows = await this.container.store.scan(ENTITY_TABLE, { after, limit: PAGE });
      for (const row of rows) this.attempt(() => this.restoreTree(row));
      after = rows.at(-1)?.key ?? '';
    }
  }

  /** Call it with no `await` after the activation, so that no message for a restored activity comes first. */
  restoreActivities(home: ActivityHome, restore: (type: string, data: unknown) => ActivityRecord | undefined): void {
    for (const [id, { snapshot, attached }] of this.wanted) {
      if (snapshot.adaptor !== home.name) continue;
      this.wanted.delete(id);
      try {
        const record = restore(snapshot.type, snapshot.data);
        if (!record) continue;
        record.id = id;
        Object.assign(record.more, { attributes: snapshot.attributes, sequence: snapshot.sequence });
        for (const name of snapshot.names ?? []) this.container.nullActivities.bind(record, name);
        for (const entity of attached) entity.attach(record);
        this.records.set(id, record);
      } catch (err) {
        home.log.error({ err, activity: id }, 'an activity could not be restored');
      }
    }
  }

  finish(): void {
    const { container } = this;
    let entities = 0;
    for (const restored of this.trees) {
      if (this.attempt(() => this.restoreState(restored))) entities++;
      else restored.entities[0]!.remove('failed', true);
    }
    const lost = this.wanted.size;
    if (entities > 0)
      container.log.info({ entities, activities: this.records.size, lost }, 'recovered durable entities');
    if (this.faults.length === 0) return;
    container.part(AlarmBoard).raise({
      source: 'node',
      id: 'entities-not-recovered',
      level: 'major',
      message: `${this.faults.length} durable entities stay in the store until a later start. ${this.faults[0]}`,
    });
  }

  /** Leaves what was loaded in the store, untouched, when the start fails. */
  abandon(): void {
    for (const { entities } of this.trees) entities[0]!.remove('stopped', true);
  }

  private attempt(step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      this.faults.push(messageOf(error));
      return false;
    }
  }

  private sbbNamed(serviceName: string, name: string): DeployedSbb {
    const service = this.container.services.find(serviceName);
    if (!service) throw new ConfigError(`The service '${serviceName}' is not deployed.`);
    const sbb = service.allSbbs().find((each) => each.name === name);
    if (!sbb) throw new ConfigError(`The service '${serviceName}' no longer has the SBB '${name}'.`);
    return sbb;
  }

  private restoreTree({ key, value }: Row): void {
    const snapshot = decodeValue(value) as TreeSnapshot;
    const sbbs = snapshot.entities.map(({ sbb }) => this.sbbNamed(snapshot.service, sbb));
    const tree = new EntityTree(sbbs[0]!, snapshot.convergenceName);
    tree.more.id = key;
    tree.journal.restored();
    const entities: Entity[] = [];
    for (const [index, { parent, priority = 0 }] of snapshot.entities.entries()) {
      entities.push(parent === undefined ? tree : entities[parent]!.adopt(sbbs[index]!, priority));
    }
    for (const activity of snapshot.activities) {
      const wanted = this.wanted.get(activity.id) ?? { snapshot: activity, attached: [] };
      if (activity.sequence > wanted.snapshot.sequence) wanted.snapshot = activity;
      wanted.attached.push(
        ...entities.filter((_, index) => snapshot.entities[index]!.activities.includes(activity.id)),
      );
      this.wanted.set(activity.id, wanted);
    }
    // Posted now, so that it is ahead of every event that the restored activities bring.
    for (const entity of entities) this.postRecovered(entity);
    tree.wake();
    this.trees.push({ snapshot, entities });
  }

  private postRecovered(entity: Entity): void {
    const handler = entity.sbb.handlers.get(Recovered.name);
    if (!handler) return;
    const { nowhere } = this.container.nullActivities;
    const envelope = new Envelope(nowhere, Recovered, undefined);
    envelope.post(
      new Delivery(envelope, entity.attach(nowhere), handler, entity === entity.tree ? 'recovery' : 'none'),
    );
    envelope.advance();
  }

  private restoreState({ snapshot, entities }: Restored): void {
    for (const entity of entities) entity.made = entity.sbb.construct(entity);
    for (const [index, entity] of entities.entries()) {
      const { state, timers } = snapshot.entities[index]!;
      const fields = decodeValue(state, (reference) => this.resolve(reference, entity, entities));
      entity.sbb.state.setByName(entity.instance, new Map(fields as [string, unknown][]));
      entity.tree.journal.track(entity);
      for (const timer of timers) EntityTimer.restore(entity, timer);
    }
  }

  private resolve(reference: string, holder: Entity, entities: readonly Entity[]): unknown {
    if (reference.startsWith(ENTITY_REFERENCE)) return entities[Number(reference.slice(ENTITY_REFERENCE.length))]?.made;
    const record = this.records.get(reference.slice(ACTIVITY_REFERENCE.length));
    return record && (holder.attachmentTo(record) ?? new Attachment(record, holder)).handle;
  }
}
