import { ConfigError } from '../../base/errors.js';
import { LIMITS } from './limits.js';
import { pathText, type Path } from './plain.js';

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One thing wrong with a descriptor. */
export interface Problem {
  readonly path: Path;
  readonly message: string;
  /** The key is at fault, not its value. */
  readonly atKey?: boolean;
}

export interface PlacedProblem extends Problem {
  /** A file's name, or the flag that gave the value. */
  readonly source: string;
  readonly position?: Position | undefined;
}

function lineOf({ source, position, path, message }: PlacedProblem): string {
  const place = position ? `${source}:${position.line}:${position.column}` : source;
  const line = [place, pathText(path), message].filter(Boolean).join(': ');
  return line.replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1));
}

function report(problems: readonly PlacedProblem[]): string {
  const order = ({ position }: PlacedProblem): number => (position ? position.line * 2 ** 24 + position.column : 0);
  const lines = [...new Set(problems.toSorted((a, b) => order(a) - order(b)).map(lineOf))];
  const more = lines.length - LIMITS.problemsShown;
  return [...lines.slice(0, LIMITS.problemsShown), ...(more > 0 ? [`… and ${more} more.`] : [])].join('\n');
}

/** Everything wrong with a descriptor: a line a problem, in the file's order. */
export class DescriptorError extends ConfigError {
  constructor(readonly problems: readonly PlacedProblem[]) {
    super(report(problems));
  }
}
