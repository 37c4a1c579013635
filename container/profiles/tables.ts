import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Container } from '../container.js';
import { LAYOUTS } from './layout.js';
import { Table } from './table.js';

/** The node's profile tables: `container.part(Tables)`. */
export class Tables {
  private readonly byName = new Map<string, Table>();

  constructor(private readonly container: Container) {}

  /** Whether or not it is stored yet. */
  named(name: string): Table {
    let table = this.byName.get(name);
    if (!table) this.byName.set(name, (table = new Table(this.container, name)));
    return table;
  }

  /** Those that are stored, with or without a service. */
  async names(): Promise<string[]> {
    return (await this.container.store.scan(LAYOUTS, { limit: 10_000 })).map(({ key }) => key);
  }

  /** A stored table, with its layout. Throws `NotFoundError`. */
  async open(name: string): Promise<Table> {
    const known = this.byName.get(name);
    if (known?.layout) return known;
    const names = await this.names();
    if (!names.includes(name)) throw new NotFoundError(`There is no profile table '${name}'. ${suggest(name, names)}`);
    await this.named(name).load();
    return this.named(name);
  }
}
