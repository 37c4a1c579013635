import type { Database, Statement } from 'better-sqlite3';

type Parameter = string | number | null;

/** A connection that prepares each statement once. */
export class Sql {
  private readonly statements = new Map<string, Statement<Parameter[]>>();

  constructor(readonly db: Database) {}

  /** Gives how many rows changed. */
  run(text: string, ...parameters: Parameter[]): number {
    return this.prepared(text).run(...parameters).changes;
  }

  get<T>(text: string, ...parameters: Parameter[]): T | undefined {
    return this.prepared(text).get(...parameters) as T | undefined;
  }

  all<T>(text: string, ...parameters: Parameter[]): T[] {
    return this.prepared(text).all(...parameters) as T[];
  }

  private prepared(text: string): Statement<Parameter[]> {
    let statement = this.statements.get(text);
    if (!statement) this.statements.set(text, (statement = this.db.prepare<Parameter[]>(text)));
    return statement;
  }
}
