/** A stored value. Its version grows with every write, and is never 0. */
export interface Row {
  readonly key: string;
  readonly value: string;
  readonly version: number;
}

interface RowWrite {
  /** Tables need no creating. A name's prefix says whose it is, as in `profile:accounts`. */
  readonly table: string;
  readonly key: string;
  /** The batch fails with `ConflictError` unless the row has this version. 0 means that there is no row. */
  readonly ifVersion?: number;
}

export type Write =
  | (RowWrite & { readonly op: 'put'; readonly value: string })
  | (RowWrite & { readonly op: 'delete' })
  | (RowWrite & { readonly op: 'check' });

/** The one way to write: all of it or none. */
export interface WriteBatch {
  readonly writes: readonly Write[];
}

export interface ScanOptions {
  readonly prefix?: string;
  /** Starts after this key. */
  readonly after?: string;
  readonly limit: number;
}

export interface Store {
  get(table: string, key: string): Promise<Row | undefined>;
  /** In the order of the keys. */
  scan(table: string, options: ScanOptions): Promise<Row[]>;
  /** Resolves once the batch is on disk. Batches take effect in the order of the calls. */
  commit(batch: WriteBatch): Promise<unknown>;
  close(): Promise<void>;
}
