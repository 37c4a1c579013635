import type { SccpAddress } from '../../stacks/sccp/service.js';
import type { Address } from '../../stacks/sms/digits.js';
import type { ApplicationContext } from '../../stacks/tc-user/operation.js';
import type { MapActivity } from './map-activity.js';

/** Where a new dialog goes, and what it is for. */
export interface MapOpenOptions {
  readonly context: ApplicationContext;
  readonly remoteAddress: SccpAddress;
  /** The next node. If absent, the ss7 entity routes by `remoteAddress`. */
  readonly remotePointCode?: number;
  /** Ours: one of the entity's `subsystems`. The first if absent. */
  readonly subsystem?: number;
  /** For the MAP-OPEN: as a rule the subscriber, by `e212(imsi)` or `e164(msisdn)`. */
  readonly destinationReference?: Address;
  /** For the MAP-OPEN: as a rule this node's number. */
  readonly originationReference?: Address;
}

/** What `@Link(MapAdaptor)` supplies. */
export interface MapLink {
  /**
   * Opens a dialog, whose Begin goes with its first `invoke`. Throws `UnavailableError` while the entity is inactive,
   * and `LimitError` at `maxDialogs`.
   */
  open(options: MapOpenOptions): MapActivity;
}
