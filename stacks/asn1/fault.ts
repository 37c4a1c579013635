import type { Bounds } from './schema.js';

/** A failure on its way out of a codec. It gathers its path as it goes, so success pays nothing for paths. */
export class Fault extends Error {
  path = '';

  constructor(
    reason: string,
    readonly offset: number = 0,
  ) {
    super(reason);
  }

  pathFrom(root: string): string {
    return root ? root + this.path : this.path.replace(/^\./, '');
  }
}

export function fail(reason: string, offset?: number): never {
  throw new Fault(reason, offset);
}

/** Notes that `error` arose in the member or at the index `step`. */
export function within(error: unknown, step: string | number | undefined): unknown {
  if (error instanceof Fault && step !== undefined) {
    error.path = (typeof step === 'number' ? `[${step}]` : `.${step}`) + error.path;
  }
  return error;
}

/** A value, briefly, for an error's text. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null || value === undefined) {
    return String(value);
  }
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function wrongType(expected: string, value: unknown): never {
  fail(`expected ${expected}, not ${describe(value)}`);
}

export type BoundsCheck = (value: number, offset?: number) => void;

export function boundsCheck(what: 'size' | 'value', bounds: Bounds | undefined): BoundsCheck {
  const { min, max } = bounds && !bounds.extensible ? bounds : { min: -Infinity, max: Infinity };
  return (value, offset) => {
    if (value < min || value > max) fail(`${what} ${value} must be ${min === max ? min : `${min}..${max}`}`, offset);
  };
}
