import { LimitError } from '../../base/errors.js';
import type { ActivityRecord } from './activity-record.js';

const MAX_ATTRIBUTES = 1000;

/** Names a value that the entities on an activity share. */
export interface Attribute<Value> {
  readonly name: string;
  /** For the compiler only; never present. */
  readonly value?: Value;
}

/** Declares an attribute. Attributes with one name are one attribute, in all services. */
export function defineAttribute<Value>(name: string): Attribute<Value> {
  return Object.freeze({ name });
}

/** An activity's shared values. A change is seen at once by all, and is not undone when a handler fails. */
export class Attributes {
  /** @internal */
  constructor(private readonly record: ActivityRecord) {}

  get<Value>({ name }: Attribute<Value>): Value | undefined {
    return this.record.extras?.attributes?.get(name) as Value | undefined;
  }

  /** `undefined` removes it. */
  set<Value>({ name }: Attribute<Value>, value: NoInfer<Value> | undefined): void {
    const values = (this.record.more.attributes ??= new Map<string, unknown>());
    if (value === undefined) return void values.delete(name);
    if (values.size >= MAX_ATTRIBUTES && !values.has(name)) {
      throw new LimitError(`An activity can have ${MAX_ATTRIBUTES} attributes. Keep the rest in a table.`);
    }
    values.set(name, value);
  }
}
