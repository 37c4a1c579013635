import type { Clock } from '../../base/clock.js';
import { messageOf, UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import type { Association } from '../transport/association.js';
import type { ApplicationServer } from './application-server.js';
import type { Core, LinkHost, Mode } from './hosts.js';
import { Link } from './link.js';
import { M3UA_TIMERS, type AspOptions, type M3uaCounters, type M3uaTimer } from './options.js';
import type { AspStatus } from './status.js';

/** The application servers of one ASP agree on this. With none, it can only take registrations. */
export function modeOf([first]: readonly { role: Mode['role']; double?: boolean }[]): Mode {
  return { role: first?.role ?? 'sgp', double: first?.double ?? false };
}

/** One configured ASP: an endpoint, and the links that it has at present. */
export class Peer implements LinkHost {
  readonly clock: Clock;
  readonly log: Log;
  readonly counters: M3uaCounters;
  timers: TimerValues<M3uaTimer>;
  readonly links = new Set<Link>();
  running = false;
  private servers: readonly ApplicationServer[] = [];
  private lastLoss: string | undefined;

  constructor(
    readonly core: Core,
    public options: AspOptions,
    readonly mode: Mode,
  ) {
    this.clock = core.clock;
    this.log = core.log.child({ association: options.name });
    this.counters = core.counters;
    this.timers = timerValues(M3UA_TIMERS, options.timers);
  }

  /** Why it is to stay closed, if it is. */
  get idle(): string | undefined {
    if (this.options.started === false) return 'stopped';
    return this.servers.length > 0 || this.options.registration ? undefined : 'it serves no application server';
  }

  /** Whether its connections can stay as they are under these options. */
  survives({ endpoint, aspIdentifier, registration }: AspOptions, { role, double }: Mode): boolean {
    const { options, mode } = this;
    const allowed = options.registration?.pointCodes ?? [];
    return (
      endpoint === options.endpoint &&
      aspIdentifier === options.aspIdentifier &&
      role === mode.role &&
      double === mode.double &&
      allowed.every((dpc) => registration?.pointCodes.includes(dpc))
    );
  }

  configure(options: AspOptions, servers: readonly ApplicationServer[]): void {
    const beatChanged = options.heartbeat !== this.options.heartbeat;
    this.options = options;
    this.timers = timerValues(M3UA_TIMERS, options.timers);
    this.servers = servers;
    for (const link of this.links) {
      link.serve(servers);
      if (beatChanged && link.state !== 'down') link.startHeartbeat();
    }
  }

  async start(): Promise<void> {
    if (this.running || this.idle) return;
    this.lastLoss = undefined;
    try {
      await this.options.endpoint.start((association) => this.accept(association));
    } catch (cause) {
      throw new UnavailableError(`Association '${this.options.name}': ${messageOf(cause)}`, { cause });
    }
    this.running = true;
  }

  async stop(): Promise<void> {
    if (!this.running) return;
    this.running = false;
    for (const link of this.links) link.asp?.leave();
    await this.options.endpoint.stop();
  }

  onLinkClosed(link: Link, reason: string): void {
    this.links.delete(link);
    this.lastLoss = reason;
    const alone = ![...this.links].some(({ state }) => state === 'active');
    const level = this.running && alone && !link.tookLeave ? 'warn' : 'info';
    this.log[level]({ remote: link.association.remote, reason }, 'M3UA connection closed');
    this.core.changed();
  }

  status(): AspStatus {
    const { name, endpoint, started = true } = this.options;
    const connections = [...this.links].map(({ association, state }) => ({ remote: association.remote, state }));
    const ases = this.servers.map(({ options }) => options.name);
    const { address, paths } = endpoint;
    const known = { name, address, paths, role: this.mode.role, started, ases, connections };
    if (connections.some(({ state }) => state === 'active')) return { ...known, state: 'active' };
    const [link] = this.links;
    if (link) return { ...known, state: 'inactive', reason: link.obstacle };
    const reason = this.running ? (endpoint.problem ?? this.lastLoss ?? 'no peer has connected') : this.idle;
    return { ...known, state: 'down', reason: reason ?? 'not started' };
  }

  private accept(association: Association): Link {
    const link = new Link(this, association);
    this.links.add(link);
    link.start(this.servers);
    return link;
  }
}
