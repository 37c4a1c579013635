import type { Clock } from '../../base/clock.js';
import { UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import type { MtpTransfer } from '../mtp/service.js';
import { AsState, type AsHost } from './as-state.js';
import { Backlog } from './backlog.js';
import { LoadShare, type Carrier, type ShareHost } from './load-share.js';
import type { Member } from './member.js';
import { M3UA_TIMERS, type AsOptions, type M3uaTimer } from './options.js';
import type { TrafficMode } from './parameters.js';

/** An application server, ours or the peer's, and the links that serve it at present. */
export class ApplicationServer implements AsHost, Carrier {
  readonly clock: Clock;
  readonly log: Log;
  timers: TimerValues<M3uaTimer>;
  readonly members = new Set<Member>();
  /** The members that carry traffic, oldest first. */
  active: readonly Member[] = [];
  /** What waits while it is pending. */
  readonly backlog: Backlog;
  /** For replies whose own ASP has gone. */
  readonly share: LoadShare;
  broadcasts = false;
  private readonly group = new AsState(this);
  private wasPending = false;

  /** @param registered a peer's routing key made it, and not the configuration. */
  constructor(
    private readonly host: ShareHost,
    public options: AsOptions,
    readonly registered: boolean = false,
  ) {
    const { clock, log, counters } = host.core;
    this.clock = clock;
    this.log = log.child({ as: options.name });
    this.timers = timerValues(M3UA_TIMERS, options.timers);
    this.backlog = new Backlog(counters);
    this.share = new LoadShare(host);
  }

  /** With none configured, it is what its active ASPs asked for. */
  get trafficMode(): TrafficMode | undefined {
    const { trafficMode, separate } = this.options;
    return trafficMode ?? (separate ? undefined : this.active.find(({ askedMode }) => askedMode)?.askedMode);
  }

  get pending(): boolean {
    return this.group.state === 'pending';
  }

  get state(): 'active' | 'pending' | 'inactive' | 'down' {
    if (this.active.length > 0) return 'active';
    if (this.pending) return 'pending';
    return [...this.members].some(({ state, remote }) => state !== 'down' || remote !== 'down') ? 'inactive' : 'down';
  }

  /** Takes options that the peer need not hear of. Gives false for any others. */
  adopt(options: AsOptions): boolean {
    const agreed = (one: AsOptions): string => JSON.stringify({ ...one, asps: 0, timers: 0, minActive: 0 });
    if (agreed(options) !== agreed(this.options)) return false;
    this.options = options;
    this.timers = timerValues(M3UA_TIMERS, options.timers);
    return true;
  }

  groupForMember(): AsState {
    return this.options.separate ? new AsState(this) : this.group;
  }

  /** Call it after a member's state has changed. */
  refresh(): void {
    const [before, broadcast] = [this.active, this.broadcasts];
    for (const member of this.members) {
      if (member.carries === member.ready) continue;
      member.carries = member.ready;
      const fields = { as: this.options.name, remote: member.link.association.remote };
      member.environment.log.info(fields, member.carries ? 'M3UA is active' : 'M3UA is no longer active');
    }
    this.active = [...new Set([...this.active, ...this.members])].filter(({ carries }) => carries);
    this.broadcasts = this.trafficMode === 'broadcast' && this.active[0]?.link.sgp !== undefined;
    const same = before.length === this.active.length && before.every(({ carries }) => carries);
    // Every route would be worked out again, which a repeated request must not cost.
    if (same && broadcast === this.broadcasts && this.wasPending === this.pending && this.members.size > 0) return;
    this.wasPending = this.pending;
    this.share.update(this.active.length > 0 ? [this.carriersOf(this.active)] : [], !this.options.separate);
    this.host.core.changed();
  }

  carriersOf(members: readonly Member[]): readonly Carrier[] {
    return this.broadcasts && members.length > 0 ? [this] : members;
  }

  /** Broadcasts. It fails only if every ASP refuses. */
  transfer(transfer: MtpTransfer): void {
    let refusals = 0;
    for (const member of this.active) {
      try {
        member.transfer(transfer);
      } catch (error) {
        if (!(error instanceof UnavailableError) || ++refusals === this.active.length) throw error;
      }
    }
  }

  /** Stops waiting for an ASP that cannot come. */
  dissolve(): void {
    this.group.dissolve();
    this.wasPending = false;
    this.share.release();
  }
}
