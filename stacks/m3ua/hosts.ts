import type { Clock } from '../../base/clock.js';
import type { Log } from '../../base/log.js';
import type { MachineEnvironment } from '../../base/state-machine.js';
import type { TimerValues } from '../../base/timer-table.js';
import type { MtpTransfer } from '../mtp/service.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import type { Link } from './link.js';
import type { Member } from './member.js';
import type { AspOptions, M3uaCounters, M3uaTimer } from './options.js';

/** What the parts need of the stack. */
export interface Core {
  readonly clock: Clock;
  readonly log: Log;
  readonly counters: M3uaCounters;
  deliver(transfer: MtpTransfer, from: Member): void;
  onNetworkMessage(link: Link, type: M3uaType, message: M3uaMessage): void;
  onKeyRequest(link: Link, message: M3uaMessage): void;
  /** The peer's ASP has just become active for a gateway's application server. */
  onGatewayAsp(member: Member): void;
  audit(member: Member): void;
  /** Routes must be worked out again. */
  changed(): void;
}

export interface Mode {
  readonly role: 'asp' | 'sgp';
  readonly double: boolean;
}

/** What a link needs of the ASP that it belongs to. */
export interface LinkHost extends MachineEnvironment {
  readonly core: Core;
  readonly options: AspOptions;
  readonly mode: Mode;
  readonly timers: TimerValues<M3uaTimer>;
  readonly counters: M3uaCounters;
  onLinkClosed(link: Link, reason: string): void;
}
