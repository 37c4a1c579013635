import { ConfigError } from './errors.js';

/** One protocol timer. All figures are milliseconds. */
export interface TimerSpec {
  /** What it guards, with the standard's own name for it if there is one. */
  readonly about: string;
  readonly default: number;
  readonly min: number;
  readonly max: number;
}

/** A protocol's timers. It feeds the state machines, the configuration schema and the docs. */
export type TimerTable<Name extends string = string> = Readonly<Record<Name, TimerSpec>>;

export type TimerValues<Name extends string> = Readonly<Record<Name, number>>;

/** The table's defaults, with `overrides` checked against its bounds. */
export function timerValues<Name extends string>(
  table: TimerTable<Name>,
  overrides: Partial<TimerValues<NoInfer<Name>>> = {},
): TimerValues<Name> {
  const values = {} as Record<Name, number>;
  for (const name of Object.keys(table) as Name[]) {
    const { min, max } = table[name];
    const value = overrides[name] ?? table[name].default;
    if (!(value >= min && value <= max)) {
      throw new ConfigError(`The timer '${name}' is ${value} ms. Set it between ${min} and ${max} ms.`);
    }
    values[name] = value;
  }
  return values;
}
