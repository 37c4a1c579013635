import { TsleeError } from '../../../base/errors.js';
import { PROFILE_LIMITS } from '../limits.js';

export interface ImportProblem {
  readonly line: number;
  readonly column?: string;
  readonly message: string;
}

/** A file with faults. Nothing of it was imported. */
export class ImportError extends TsleeError {
  constructor(
    file: string,
    readonly problems: readonly ImportProblem[],
    more: boolean,
  ) {
    const lines = problems.map(
      ({ line, column, message }) => `${file}: line ${line}${column ? `, column ${column}` : ''}: ${message}`,
    );
    super('config', [...lines, `${more ? 'The rest was not checked. ' : ''}Nothing was imported.`].join('\n'));
  }
}

/** Gathers the first faults of a file, so that they can be mended in one go. */
export class Problems {
  private readonly found: ImportProblem[] = [];

  constructor(private readonly file: string) {}

  /** Throws once there are enough. */
  add(line: number, column: string | undefined, message: string): void {
    this.found.push({ line, column, message });
    if (this.found.length >= PROFILE_LIMITS.reportedProblems) throw this.error(true);
  }

  /** For a fault that makes the rest unreadable. */
  fatal(line: number, message: string): ImportError {
    this.found.push({ line, message });
    return this.error(false);
  }

  throwIfAny(): void {
    if (this.found.length > 0) throw this.error(false);
  }

  private error(more: boolean): ImportError {
    return new ImportError(
      this.file,
      this.found.toSorted((a, b) => a.line - b.line),
      more,
    );
  }
}

/** A user's text within a message: short, and on one line. */
export function quoted(text: string): string {
  return `'${JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).slice(1, -1)}'`;
}
