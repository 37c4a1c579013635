import { ConfigError, StateError } from '../../base/errors.js';
import { Serial } from '../../base/serial.js';
import { decodeValue, encodeValue } from '../../base/value-json.js';
import type { Container } from '../container.js';
import type { BatchScope } from '../facilities/batch-scope.js';
import type { Store, Write } from '../store/store.js';
import { eventsOf, type Declaration } from './definition.js';
import type { Fields } from './fields.js';
import { disagreement, LAYOUTS, narrowed, storeTable, toStored, type Layout } from './layout.js';
import { Shape } from './shape.js';
import { upgrade } from './upgrade.js';

/** One version of a service that has declared the table. */
export interface Claim {
  readonly service: string;
  readonly declaration: Declaration;
  /** Whether the stored table has been made to fit it. */
  live: boolean;
}

/** An import's view of the writes that go on beside it. */
export interface WriteWatch {
  /** Gives a promise if the write must wait. */
  onWrite(key: string): Promise<void> | undefined;
}

/** The node's one object for a profile table: who declares it, and its layout. */
export class Table {
  /** Upgrades, imports and drops take turns. Reads and writes go on beside them. */
  readonly jobs = new Serial();
  readonly events: ReturnType<typeof eventsOf<Fields>>;
  layout: Layout | undefined;
  watch: WriteWatch | undefined;
  private claims: Claim[] = [];
  private readonly changes = new Serial();
  /** Of the layout's row. Every write checks it, so that one made for an older layout is retried. */
  private version = 0;
  /** Whether the layout may hold what no claim wants. That is dropped at the next write, so a restart rebuilds nothing. */
  private loose = true;
  private joint: Shape | undefined;

  constructor(
    readonly container: Container,
    readonly name: string,
  ) {
    this.events = eventsOf(name);
  }

  get store(): Store {
    return this.container.store;
  }

  get services(): string[] {
    return [...new Set(this.claims.filter(({ live }) => live).map(({ service }) => service))];
  }

  /** Throws `ConfigError` if the declaration conflicts with another. Touches no store. */
  claim(service: string, declaration: Declaration): Claim {
    for (const other of this.claims) {
      const theirs = other.declaration.shape;
      const added = declaration.shape.fields.find(
        ({ name, required }) => required && !theirs.fields.some((field) => field.name === name),
      );
      const upgrading = other.service === service && other.live;
      const conflict =
        disagreement(declaration, theirs) ??
        (upgrading && added ? `'${added.name}' is new and has no default, so rows written there would lack it` : '');
      if (!conflict) continue;
      const whose = upgrading ? 'its running version' : `the service '${other.service}'`;
      throw new ConfigError(
        `'${service}' declares the profile table '${this.name}' otherwise than ${whose}: ${conflict}. Make them agree, or use another name.`,
      );
    }
    const claim: Claim = { service, declaration, live: false };
    this.claims.push(claim);
    return claim;
  }

  setUp(claim: Claim): Promise<void> {
    return this.jobs.run(async () => {
      // What a failed deployment left half made must not fail this one.
      const left = await this.load();
      if (left?.indexes.some(({ built }) => !built) || left?.required.some(({ checked }) => !checked))
        await this.tighten();
      await upgrade(this, claim.declaration);
      claim.live = true;
      this.joint = undefined;
    });
  }

  release(claim: Claim): void {
    this.claims = this.claims.filter((each) => each !== claim);
    this.loose = true;
    this.joint = undefined;
  }

  /** Rows as the newest version of each service sees them, all together. With no service, as they were last declared. */
  get shape(): Shape {
    if (this.joint) return this.joint;
    const { key, fields } = this.layout!;
    const live = this.claims.filter(({ live }) => live);
    const shapes = [...new Set(new Map(live.map(({ service, declaration }) => [service, declaration.shape])).values())];
    const declared = fields.filter(({ name }) =>
      shapes.some((shape) => shape.fields.some((field) => field.name === name)),
    );
    const schemas = shapes.flatMap((shape) => shape.schemas);
    return (this.joint = new Shape(this.name, key, shapes.length > 0 ? declared : fields, schemas));
  }

  /** Undefined for a table that was never made. */
  async load(): Promise<Layout | undefined> {
    if (this.layout) return this.layout;
    return this.changes.run(async () => {
      const row = await this.store.get(LAYOUTS, this.name);
      this.version = row?.version ?? 0;
      return (this.layout = row && (decodeValue(row.value) as Layout));
    });
  }

  /** Stores another layout, atomically with `writes`. Given `writes`, it does so even if the layout is the same. */
  change(edit: (layout: Layout | undefined) => Layout, writes?: (layout: Layout) => Write[]): Promise<Layout> {
    return this.changes.run(async () => {
      const layout = edit(this.layout);
      const value = encodeValue(layout);
      if (!writes && this.layout && value === encodeValue(this.layout)) return layout;
      const put: Write = { op: 'put', table: LAYOUTS, key: this.name, value, ifVersion: this.version };
      const result = await this.store.commit({ writes: [put, ...(writes?.(layout) ?? [])] });
      if (result.applied) this.version = result.version;
      this.joint = undefined;
      return (this.layout = layout);
    });
  }

  /** Once it resolves, every write that began before it is on disk, or will be made again. */
  fence(): Promise<Layout> {
    return this.change(
      (layout) => layout!,
      () => [],
    );
  }

  /** Drops the indexes and rules that no service wants any more. */
  async tighten(): Promise<void> {
    const { claims } = this;
    await this.change((layout) =>
      narrowed(
        layout!,
        this.claims.map(({ declaration }) => declaration),
      ),
    );
    if (claims === this.claims) this.loose = false;
  }

  /** Puts a row in a batch or, with no `after`, deletes it. `before` is what the batch read there. */
  async write(scope: BatchScope, key: string, before: Fields | undefined, after: Fields | undefined): Promise<void> {
    if (this.loose && this.layout) await this.tighten();
    for (let wait; (wait = this.watch?.onWrite(key));) await wait;
    if (!this.layout) throw new StateError(`The profile table '${this.name}' is not ready. Use it from a handler.`);
    const table = storeTable(this.name);
    scope.track(LAYOUTS, this.name, this.version);
    const stored = after && toStored(this.name, this.layout, after);
    scope.write(stored ? { op: 'put', table, ...stored } : { op: 'delete', table, key });
    scope.afterCommit(() => {
      const { router, nullActivities } = this.container;
      if (!router.isWanted(this.events.changed)) return;
      if (before && stored?.value === encodeValue(before)) return;
      const { shape } = this;
      const change = {
        key,
        before: before && shape.view(before),
        after: stored && shape.view(decodeValue(stored.value) as Fields),
      };
      nullActivities.broadcast(this.events.changed, change);
    });
  }

  /** Removes its rows and its layout. */
  drop(): Promise<void> {
    return this.jobs.run(() =>
      this.changes.run(async () => {
        const user = this.claims[0]?.service;
        if (user)
          throw new StateError(`The service '${user}' uses the profile table '${this.name}'. Undeploy it first.`);
        const table = storeTable(this.name);
        await this.store.commit({
          writes: [
            { op: 'clear', table },
            { op: 'delete', table: LAYOUTS, key: this.name },
          ],
        });
        [this.layout, this.joint, this.version] = [undefined, undefined, 0];
      }),
    );
  }
}
