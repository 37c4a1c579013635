import type { SccpAddress } from '../../stacks/sccp/service.js';
import type { Address } from '../../stacks/sms/digits.js';
import type { ApplicationContext, Operation, TimeoutOption } from '../../stacks/tc-user/operation.js';
import type { MapActivity } from './map-activity.js';
import type { UssdSession } from './ussd-session.js';

/** Where a new dialog goes, and what it is for. */
export interface MapOpenOptions {
  /** The highest version to try. The dialog falls back to a lower one if the peer needs that. */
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
  /** The number by which operators find the dialog and trace it. The destination reference if absent. */
  readonly subscriber?: string;
}

/** Where one operation goes. Its context is the operation's usual one, in its highest version, unless told. */
export interface MapInvokeOptions extends Omit<MapOpenOptions, 'context'>, TimeoutOption {
  readonly context?: ApplicationContext;
}

/** What `@Link(MapAdaptor)` supplies. */
export interface MapLink {
  /**
   * Opens a dialog, whose Begin goes with its first `invoke`. Throws `UnavailableError` while the entity is inactive,
   * and `LimitError` at `maxDialogs`.
   */
  open(options: MapOpenOptions): MapActivity;
  /**
   * Opens a USSD session with a subscriber, whose Begin goes with its first screen. Its `end(text)` notifies, and closes
   * when the handset has acknowledged; its `fail` aborts. Throws as `open` does.
   */
  openUssd(options: Omit<MapOpenOptions, 'context'>): UssdSession;
  /** Opens a dialog, invokes one operation and ends the dialog. It fails as `open` and `MapDialog.invoke` do. */
  invoke<Argument, Result>(
    operation: Operation<Argument, Result>,
    argument: NoInfer<Argument>,
    options: MapInvokeOptions,
  ): Promise<Result>;
}
