import type { Tap, WireMessage } from '../../base/tap.js';

/** The association or link that a message came in on. Only the provider that made it can route by it. */
export interface MtpPath {
  /** A copy of the message that it is delivering at this moment, for a trace. */
  arriving?(): WireMessage;
}

/** MTP-TRANSFER (Q.701 §8.1). */
export interface MtpTransfer {
  readonly opc: number;
  readonly dpc: number;
  /** Service indicator: 3 is SCCP, 5 is ISUP. */
  readonly si: number;
  readonly ni: number;
  /** Message priority. */
  readonly mp: number;
  readonly sls: number;
  readonly data: Buffer;
  /** Inbound, where it came from. Outbound, the path to prefer while it is usable, so that a reply retraces it. */
  readonly path: MtpPath | undefined;
  /** Outbound, who is to have a copy of it as it is sent. */
  readonly tap?: Tap;
}

/** MTP-STATUS (Q.701 §8.4). */
export type MtpStatus =
  /** `level` is 1 to 3, or 0 once the congestion is over. */
  | { readonly kind: 'congested'; readonly dpc: number; readonly level: number }
  | {
      readonly kind: 'userUnavailable';
      readonly dpc: number;
      readonly si: number;
      readonly cause: 'unknown' | 'unequipped' | 'inaccessible';
    };

export interface MtpUser {
  /** `data` is a view of the receive buffer: copy what must outlive the call. */
  onTransfer(transfer: MtpTransfer): void;
  /** MTP-PAUSE: the last route to `dpc` has gone. */
  onPause?(dpc: number): void;
  /** MTP-RESUME: there is a route to `dpc`, where there was none. */
  onResume?(dpc: number): void;
  onStatus?(status: MtpStatus): void;
}

/** What M3UA and MTP3 both offer to SCCP and ISUP. */
export interface MtpProvider {
  /** Gives a function that unbinds. */
  bind(si: number, user: MtpUser): () => void;
  /** Throws `UnavailableError` at once when no route to `dpc` is up. */
  transfer(transfer: MtpTransfer): void;
  /** Whether a route to `dpc` is up. A provider without it is taken to reach everything. */
  reachable?(dpc: number): boolean;
}
