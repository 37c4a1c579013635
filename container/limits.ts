/** The container's limits. Times are milliseconds. */
export interface ContainerLimits {
  /** Events waiting for one entity tree. */
  readonly mailbox: number;
  /** Open activities of one adaptor entity. */
  readonly activities: number;
  /** Entity trees of one service. */
  readonly entities: number;
  /** How long a handler may go on with nothing left to wait for. */
  readonly stuckHandler: number;
  /** How long an event may be held. */
  readonly hold: number;
  /** Timers of one entity. */
  readonly timers: number;
  /** Entities below one root. */
  readonly children: number;
  /** Old versions of one service that still have entities. */
  readonly versions: number;
}

export const defaultLimits: ContainerLimits = {
  mailbox: 10_000,
  activities: 2_000_000,
  entities: 2_000_000,
  stuckHandler: 60_000,
  hold: 60_000,
  timers: 100_000,
  children: 1000,
  versions: 100,
};
