import { copyValue } from '../../base/value-json.js';
import { allRecords, type Class } from '../model/metadata.js';

type Fields = Record<string, unknown>;

/** The `@State` fields of an SBB class. */
export class StateFields {
  readonly any: boolean;
  private readonly names: readonly string[];

  constructor(type: Class) {
    this.names = [...new Set(allRecords('state', type).map(({ field }) => field))];
    this.any = this.names.length > 0;
  }

  copy(instance: object): unknown[] {
    return this.names.map((name) => copyValue((instance as Fields)[name]));
  }

  putBack(instance: object, copy: readonly unknown[]): void {
    this.names.forEach((name, index) => ((instance as Fields)[name] = copyValue(copy[index])));
  }

  /** A Map, since a field that was cleared must differ from one that the stored version did not have. */
  byName(instance: object): Map<string, unknown> {
    return new Map(this.names.map((name) => [name, (instance as Fields)[name]]));
  }

  /** A field that is not among them keeps its initial value. */
  setByName(instance: object, stored: ReadonlyMap<string, unknown>): void {
    for (const name of this.names) if (stored.has(name)) (instance as Fields)[name] = stored.get(name);
  }
}
