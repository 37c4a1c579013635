import { UnavailableError } from '../../base/errors.js';
import { Serial } from '../../base/serial.js';
import type { Container } from '../../container/container.js';
import type { Context } from '../descriptor/conform.js';
import { mergeChange, mergeDescriptor, same } from '../descriptor/merge.js';
import { withOverrides } from '../descriptor/overrides.js';
import type { DescriptorDocument } from '../descriptor/parse.js';
import { isMap, pathText, valueAt, type Plain, type PlainMap } from '../descriptor/plain.js';
import { resolveSettings } from '../descriptor/resolve.js';
import type { BundleLibrary } from './bundle-library.js';
import { Plan } from './plan.js';
import { loadState, saveState, type StoredState } from './stored-config.js';
import { Transition, type TransitionOptions } from './transition.js';
import { withCurrent, type History } from './versions.js';

export interface ChangeOptions extends Partial<Omit<TransitionOptions, 'starting'>> {
  /** The change takes a service back to a version that is in its history. */
  readonly rollback?: boolean;
}

/** A copy of the configuration in force, to edit. */
export class Draft {
  readonly data: PlainMap;

  constructor(data: Plain) {
    this.data = structuredClone(data) as PlainMap;
  }

  /** Made if there is none. */
  entry(section: 'adaptors' | 'services', name: string): PlainMap {
    return mapAt(mapAt(this.data, section), name);
  }

  remove(section: 'adaptors' | 'services', name: string): void {
    delete mapAt(this.data, section)[name];
  }
}

export function mapAt(holder: PlainMap, key: string): PlainMap {
  const value = valueAt(holder, [key]);
  return isMap(value) ? value : (holder[key] = {});
}

/** Validates, applies and stores a draft, all or nothing. */
export type Apply = (draft: Draft, options?: ChangeOptions) => Promise<void>;

/** A node's adaptors and services: what is stored, what runs, and the one way to change both. */
export class Configuration {
  plan = new Plan();
  private stored: StoredState = { descriptor: undefined, data: {}, histories: new Map() };
  private readonly changes = new Serial();
  private closed = false;

  constructor(
    private readonly container: Container,
    readonly library: BundleLibrary,
    private readonly context: Context,
    readonly deadlineMs: number,
  ) {}

  history(service: string): History | undefined {
    return this.stored.histories.get(service);
  }

  /** Lays the descriptor's changes over what is stored, and the flags over both. `judge` may refuse the faults. */
  async load(
    document: DescriptorDocument,
    flags: readonly string[],
    judge: (plan: Plan) => Promise<void>,
  ): Promise<void> {
    const before = (this.stored = await loadState(this.container.store));
    const wins: { key: string; overridesStored: boolean }[] = [];
    const data = mergeDescriptor(before.descriptor, document.data, before.data, (path, overridesStored) =>
      wins.push({ key: pathText(path), overridesStored }),
    ) as PlainMap;
    const inForce = withOverrides({ ...document, data }, flags).data;
    const uppersMayWait = !same(data['adaptors'], valueAt(document.data, ['adaptors']));
    const plan = await Plan.of(inForce, this.library, { ...this.context, uppersMayWait });
    await judge(plan);
    const { size } = plan.faults;
    await this.adopt(plan, { ...before, descriptor: document.data, data }, { starting: true }, async () => {
      if (plan.faults.size > size) await judge(plan);
    });
    for (const win of before.descriptor === undefined ? [] : wins) {
      const level = win.overridesStored ? 'warn' : 'info';
      this.container.log[level](win, `the descriptor changed ${win.key} since the last start, and wins`);
    }
  }

  /** What a start with no flags would run, and its settings as they may be shown. */
  async withoutFlags(): Promise<{ plan: Plan; settings: PlainMap }> {
    const { data } = this.stored;
    const plan = await Plan.of(data, this.library, { ...this.context, uppersMayWait: true });
    return { plan, settings: resolveSettings(data, this.context).normalised as PlainMap };
  }

  /** Runs `task` when no other change is under way. */
  change<T>(task: (draft: Draft, apply: Apply) => Promise<T>): Promise<T> {
    return this.changes.run(async () => {
      if (this.closed) throw new UnavailableError('The node is stopping.');
      try {
        return await task(new Draft(this.plan.data), (draft, options) => this.apply(draft, options));
      } finally {
        this.library.keepOnly(this.plan.services.values());
      }
    });
  }

  /** Lets the change under way finish, and refuses the rest. */
  close(): Promise<void> {
    this.closed = true;
    return this.changes.run(() => undefined);
  }

  private async apply(draft: Draft, options: ChangeOptions = {}): Promise<void> {
    const planned = (): Promise<Plan> =>
      Plan.of(structuredClone(draft.data), this.library, { ...this.context, uppersMayWait: true });
    let plan = await planned();
    const orphans = this.orphansIn(plan);
    for (const name of orphans) draft.remove('adaptors', name);
    if (orphans.length > 0) plan = await planned();
    const data = mergeChange(this.plan.data, plan.data, this.stored.data) as PlainMap;
    await this.adopt(plan, { ...this.stored, data }, options);
  }

  /** Entries that only adjusted an entity of a bundle, which no longer declares it. */
  private orphansIn(plan: Plan): string[] {
    const allLoaded = [...plan.services.values()].every(({ code }) => code);
    return [...this.plan.adaptors.values()]
      .filter(({ owner, typeName }) => owner !== undefined || (typeName === undefined && allLoaded))
      .map(({ name }) => name)
      .filter((name) => plan.adaptors.has(name) && plan.adaptor(name).typeName === undefined);
  }

  private async adopt(
    plan: Plan,
    state: StoredState,
    { rollback = false, deadlineMs = this.deadlineMs, ...rest }: ChangeOptions & { starting?: boolean },
    beforeStoring?: () => Promise<void>,
  ): Promise<void> {
    const transition = new Transition(this.container, this.plan, plan, { deadlineMs, ...rest });
    try {
      await transition.prepare();
      await beforeStoring?.();
      await this.store(plan, state, rollback);
    } catch (error) {
      await transition.undo();
      throw error;
    }
    this.plan = plan;
    await transition.finish();
  }

  private async store(plan: Plan, state: StoredState, rollback: boolean): Promise<void> {
    const histories = new Map<string, History>();
    const texts = new Map<string, string>();
    const now = this.container.clock.wall();
    for (const [name, entry] of plan.services) {
      let history = this.history(name);
      const { bundle, text } = entry.code ?? {};
      if (plan.sound(entry) && bundle && text) {
        history = withCurrent(history, entry, valueAt(state.data, entry.path), { now, rollback });
        const old = this.plan.services.get(name);
        if (!this.plan.sound(old) || old?.code !== entry.code) texts.set(bundle.digest, text);
      }
      if (history) histories.set(name, history);
    }
    const after = { ...state, histories };
    await saveState(this.container.store, this.stored, after, texts);
    this.stored = after;
  }
}
