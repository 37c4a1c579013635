import { TsleeError } from '../../base/errors.js';

/** A row changed after it was read. Nothing was written; read it again and retry. */
export class ConflictError extends TsleeError {
  constructor(
    readonly table: string,
    readonly key: string,
  ) {
    super('conflict', `${key ? `'${key}' in ` : ''}${table} was changed meanwhile. Nothing was written; try again.`);
  }
}

/** A key, an item's id or the value of a unique index is taken. Nothing was written. */
export class DuplicateError extends TsleeError {
  constructor(
    readonly table: string,
    readonly key: string,
    /** For a unique index: its name, the value, and the key of the row that has it. */
    readonly clash?: { readonly index: string; readonly value: string; readonly key: string },
  ) {
    super(
      'duplicate',
      clash
        ? `'${key}' and '${clash.key}' in ${table} would both have the ${clash.index} '${clash.value}', which must be unique.`
        : `${table} already has '${key}'.`,
    );
  }
}

/** A lease ran out, and the work may be another's now. Nothing was written. */
export class LeaseLostError extends TsleeError {
  constructor(readonly lease: string) {
    super('lease-lost', `The lease on ${lease} is no longer held. Nothing was written.`);
  }
}

/** The store has no room. Nothing was written, and writes work again once there is. */
export class StoreFullError extends TsleeError {
  constructor(readonly reason: string) {
    super('store-full', `The store cannot be written (${reason}). Nothing was written. Free some space on its disk.`);
  }
}
