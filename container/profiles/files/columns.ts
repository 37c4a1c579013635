import { suggest } from '../../../base/suggest.js';
import { foldName, type Field, type Fields } from '../fields.js';
import { readProperty, Unreadable, type NumberStyle } from './cells.js';
import { quoted } from './problems.js';

/** A row of a file. A field that is there as undefined was left empty; one that is not there was not mentioned. */
export interface FileRow {
  readonly line: number;
  readonly values: Fields;
}

export interface ReadOptions extends NumberStyle {
  /** Whether columns that the table lacks are left out, not refused. */
  readonly ignoreUnknown?: boolean;
}

/** Finds a table's fields by the names that people write. */
export class Columns {
  private readonly byName = new Map<string, Field>();

  constructor(
    readonly key: string,
    readonly fields: readonly Field[],
  ) {
    for (const field of fields) this.byName.set(foldName(field.name), field);
    for (const field of fields) this.byName.set(field.name, field);
  }

  find(name: string): Field | undefined {
    return this.byName.get(name) ?? this.byName.get(foldName(name));
  }

  unknown(name: string): string {
    const names = this.fields.map((field) => field.name);
    return `the table has no field ${quoted(name)}. ${suggest(name, names)}`;
  }

  /** The fields of a JSON object, or undefined if any was at fault. */
  readObject(
    object: Fields,
    options: ReadOptions,
    fault: (column: string, message: string) => void,
  ): Fields | undefined {
    const values: Fields = {};
    let sound = true;
    for (const [name, given] of Object.entries(object)) {
      const field = this.find(name);
      if (!field && options.ignoreUnknown) continue;
      let value = field ? readProperty(field, given, options) : new Unreadable(this.unknown(name));
      if (field && Object.hasOwn(values, field.name)) value = new Unreadable('it is given twice.');
      if (value instanceof Unreadable) {
        sound = false;
        fault(field?.name ?? quoted(name).slice(1, -1), value.message);
      } else values[field!.name] = value;
    }
    return sound ? values : undefined;
  }
}
