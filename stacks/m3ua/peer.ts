import type { Clock } from '../../base/clock.js';
import { UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import type { MtpTransfer } from '../mtp/service.js';
import type { Association } from '../transport/association.js';
import { ApplicationServer } from './application-server.js';
import { AspLink } from './asp-link.js';
import type { Link, LinkHost } from './link.js';
import { M3UA_TIMERS, type M3uaCounters, type M3uaTimer, type PeerOptions, type PeerStatus } from './options.js';
import { SgpLink } from './sgp-link.js';

export interface PeerHost {
  readonly clock: Clock;
  readonly log: Log;
  readonly counters: M3uaCounters;
  deliver(transfer: MtpTransfer): void;
  onPeerChange(): void;
}

/** One configured endpoint, and the links that it has at present. */
export class Peer implements LinkHost {
  readonly clock: Clock;
  readonly log: Log;
  readonly counters: M3uaCounters;
  readonly timers: TimerValues<M3uaTimer>;
  /** Its connections are strangers to each other, so one never gets another's traffic. */
  readonly separate: boolean;
  /** The links that carry traffic. */
  active: readonly Link[] = [];
  private readonly links = new Set<Link>();
  private readonly server: ApplicationServer | undefined;
  private running = false;
  private lastLoss: string | undefined;

  constructor(
    private readonly host: PeerHost,
    readonly options: PeerOptions,
  ) {
    this.clock = host.clock;
    this.log = host.log.child({ association: options.name });
    this.counters = host.counters;
    this.timers = timerValues(M3UA_TIMERS, options.timers);
    const { role, trafficMode } = options;
    this.separate = role === 'sgp' && !trafficMode;
    this.server = role === 'sgp' && trafficMode ? new ApplicationServer(this, trafficMode) : undefined;
  }

  async start(): Promise<void> {
    this.lastLoss = undefined;
    await this.options.endpoint.start((association) => this.accept(association));
    this.running = true;
  }

  async stop(): Promise<void> {
    this.running = false;
    for (const link of this.links) link.leave();
    await this.options.endpoint.stop();
    this.server?.dissolve();
  }

  /** Sends on the active link that `selector` picks, or on all of a broadcast server's. */
  transfer(transfer: MtpTransfer, selector: number): void {
    const { active } = this;
    if (!this.broadcasts) return active[selector % active.length]!.transfer(transfer);
    let refusals = 0;
    for (const link of active) {
      try {
        link.transfer(transfer);
      } catch (error) {
        if (!(error instanceof UnavailableError) || ++refusals === active.length) throw error;
      }
    }
  }

  get broadcasts(): boolean {
    return this.server !== undefined && this.options.trafficMode === 'broadcast';
  }

  deliver(transfer: MtpTransfer): void {
    this.host.deliver(transfer);
  }

  onLinkState(link: Link): void {
    const active = link.state === 'active';
    if (active === this.active.includes(link)) return;
    this.active = active ? [...this.active, link] : this.active.filter((other) => other !== link);
    if (link.state !== 'closed') {
      this.log.info({ remote: link.association.remote }, active ? 'M3UA is active' : 'M3UA is no longer active');
    }
    this.host.onPeerChange();
  }

  onLinkClosed(link: Link, reason: string): void {
    this.links.delete(link);
    this.lastLoss = reason;
    const level = this.running && this.active.length === 0 && !link.tookLeave ? 'warn' : 'info';
    this.log[level]({ remote: link.association.remote, reason }, 'M3UA connection closed');
  }

  status(): PeerStatus {
    const { name, role, endpoint } = this.options;
    const connections = [...this.links].map(({ association, state }) => ({ remote: association.remote, state }));
    const known = { name, address: endpoint.address, role, connections };
    if (this.active.length > 0) return { ...known, state: 'active' };
    const [link] = this.links;
    if (link) return { ...known, state: 'inactive', reason: link.obstacle };
    const reason = this.running ? (endpoint.problem ?? this.lastLoss ?? 'no peer has connected') : 'not started';
    return { ...known, state: 'down', reason };
  }

  private accept(association: Association): Link {
    const link =
      this.options.role === 'asp' ? new AspLink(this, association) : new SgpLink(this, association, this.server);
    this.links.add(link);
    link.start();
    return link;
  }
}
