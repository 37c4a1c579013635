import { ConfigError, LimitError } from '../../base/errors.js';
import { timerValues } from '../../base/timer-table.js';
import type { MtpProvider, MtpTransfer, MtpUser } from '../mtp/service.js';
import { ApplicationServer } from './application-server.js';
import { MAX_USER_DATA } from './data.js';
import type { Core } from './hosts.js';
import type { Member } from './member.js';
import { Network } from './network.js';
import { expand, M3UA_TIMERS, M3uaCounters, type M3uaLayout, type M3uaOptions } from './options.js';
import { modeOf, Peer } from './peer.js';
import { Registrar } from './registrar.js';
import { Router, type Destination, type DestinationChange, type RouteEntry } from './router.js';
import { destinationStatus, serverStatus, type AspStatus, type AsStatus, type M3uaView } from './status.js';

/** M3UA (RFC 4666) as a provider of the MTP service. It can start again after a stop, and keeps its users. */
export class M3uaStack implements MtpProvider {
  readonly counters = new M3uaCounters();
  /** @internal */
  readonly router: Router;
  /** @internal */
  readonly users = new Map<number, MtpUser>();
  /** @internal */
  local: ReadonlySet<number> = new Set();
  /** @internal */
  gateways: readonly ApplicationServer[] = [];
  private readonly core: Core;
  private readonly network = new Network(this);
  private readonly registrar = new Registrar(this);
  private readonly watchers = new Set<() => void>();
  private peers = new Map<string, Peer>();
  private configured = new Map<string, ApplicationServer>();
  private routes: readonly RouteEntry[] = [];
  private layout: M3uaLayout;
  private running = false;
  /** While the layout is being changed, routes wait for the whole of it. */
  private arranging = false;

  constructor({ clock, log, onChange, ...layout }: M3uaOptions) {
    this.core = {
      clock,
      log,
      counters: this.counters,
      deliver: (transfer, from) => this.deliver(transfer, from),
      onNetworkMessage: (link, type, message) => this.network.onMessage(link, type, message),
      onKeyRequest: (link, message) => this.registrar.onRequest(link, message),
      onGatewayAsp: (member) => this.network.brief(member),
      audit: (member) => this.network.audit(member),
      changed: () => this.changed(),
    };
    this.router = new Router(this.core, (server) => serverStatus(server, this.peers));
    this.layout = layout;
    this.arrange(layout);
    if (onChange) this.watchers.add(onChange);
  }

  /** Opens every endpoint, or none. It does not wait for peers. */
  async start(): Promise<void> {
    this.running = true;
    try {
      for (const peer of this.peers.values()) await peer.start();
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Sends what is queued, and closes everything. */
  async stop(): Promise<void> {
    this.running = false;
    this.router.release();
    for (const { share } of this.servers()) share.release();
    await Promise.all([...this.peers.values()].map((peer) => peer.stop()));
    for (const server of this.servers()) server.dissolve();
    this.changed();
  }

  /** Disturbs only what has changed. If an endpoint cannot be opened, it goes back to what it had, and throws. */
  async reconfigure(layout: M3uaLayout): Promise<void> {
    try {
      await this.apply(layout);
    } catch (error) {
      await this.apply(this.layout);
      throw error;
    }
    this.layout = layout;
  }

  status(): AspStatus[] {
    return [...this.peers.values()].map((peer) => peer.status());
  }

  serverStatus(): AsStatus[] {
    return this.servers().map((server) => serverStatus(server, this.peers));
  }

  view(): M3uaView {
    const ases = new Map(this.servers().map((server) => [server, serverStatus(server, this.peers)]));
    const destinations = [...this.router.destinations.values()].map((destination) =>
      destinationStatus(destination, (server) => ases.get(server)!),
    );
    return { asps: this.status(), ases: [...ases.values()], destinations };
  }

  reachable(dpc: number): boolean {
    return (this.router.destinations.get(dpc)?.state ?? 'unavailable') !== 'unavailable';
  }

  /** Resolves once a route to `dpc` is up. At the deadline it rejects with an `UnavailableError` that says why not. */
  whenReachable(dpc: number, timeoutMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const deadline = this.core.clock.timer(() => {
        this.watchers.delete(check);
        reject(this.router.noRoute(dpc, this.router.destinations.get(dpc)?.servers));
      });
      const check = (): void => {
        if (!this.reachable(dpc)) return;
        this.watchers.delete(check);
        deadline.stop();
        resolve();
      };
      deadline.start(timeoutMs);
      this.watchers.add(check);
      check();
    });
  }

  bind(si: number, user: MtpUser): () => void {
    if (this.users.has(si)) throw new ConfigError(`Service indicator ${si} already has a user.`);
    this.users.set(si, user);
    return () => {
      if (this.users.get(si) === user) this.users.delete(si);
    };
  }

  transfer(transfer: MtpTransfer): void {
    if (transfer.data.length > MAX_USER_DATA) {
      throw new LimitError(`M3UA carries ${MAX_USER_DATA} octets at most, not ${transfer.data.length}.`);
    }
    this.router.transfer(transfer);
  }

  /** @internal */
  servers(): ApplicationServer[] {
    return [...this.configured.values(), ...this.registrar.keys.keys()];
  }

  /** @internal */
  reload(retired: readonly ApplicationServer[] = []): void {
    this.gateways = this.servers().filter(({ options }) => options.gateway);
    const lost = this.router.load([...this.routes, ...this.registrar.routes()]);
    this.reroute(this.router.destinations.values(), lost, retired);
  }

  /** @internal */
  reroute(
    destinations: Iterable<Destination>,
    lost: readonly DestinationChange[] = [],
    retired: readonly ApplicationServer[] = [],
  ): void {
    const changes = [...lost, ...this.router.refresh(destinations)];
    // What has waited goes first, by whichever route is now open, so that nothing overtakes it.
    for (const { backlog, log, pending } of [...retired, ...this.servers()]) {
      if (backlog.length === 0 || (pending && ![...backlog.dpcs].some((dpc) => this.router.isOpen(dpc)))) continue;
      const discarded = backlog.drain((transfer) => this.router.transfer(transfer));
      if (discarded > 0) log.warn({ discarded }, 'no ASP became active in time, so queued messages were discarded');
    }
    this.network.announce(changes);
    for (const watcher of this.watchers) watcher();
  }

  private changed(): void {
    if (this.arranging) return;
    const spent = this.registrar.sweep();
    if (spent.length > 0) this.reload(spent);
    else this.reroute(this.router.destinations.values());
  }

  private deliver(transfer: MtpTransfer, from: Member): void {
    if (this.gateways.length > 0 && this.network.relay(transfer, from)) return;
    const user = this.users.get(transfer.si);
    if (user) return user.onTransfer(transfer);
    this.counters.noUser++;
    this.network.refuseUser(from, transfer, 'unequipped');
  }

  private async apply(layout: M3uaLayout): Promise<void> {
    const { asps, ases } = expand(layout);
    const leaving = [...this.peers.values()].filter((peer) => {
      const options = asps.find(({ name }) => name === peer.options.name);
      const mode = modeOf(ases.filter((server) => server.asps.includes(peer.options.name)));
      return !options || !peer.survives(options, mode);
    });
    await Promise.all(leaving.map((peer) => peer.stop()));
    this.arrange(layout);
    await Promise.all([...this.peers.values()].filter(({ idle }) => idle).map((peer) => peer.stop()));
    if (this.running) for (const peer of this.peers.values()) await peer.start();
  }

  private arrange(layout: M3uaLayout): void {
    const { asps, ases, routes } = expand(layout);
    const [oldPeers, oldServers] = [this.peers, this.configured];
    this.router.changeback = timerValues(M3UA_TIMERS, layout.timers).changeback;
    this.local = new Set(layout.pointCodes);
    const servers = ases.map((options) => {
      const old = oldServers.get(options.name);
      return old?.adopt(options) ? old : new ApplicationServer(this.router, options);
    });
    this.configured = new Map(servers.map((server) => [server.options.name, server]));
    this.routes = routes.map(({ as, ...selector }) => {
      const server = this.configured.get(as);
      if (!server) throw new ConfigError(`A route names the application server '${as}', which does not exist.`);
      return { ...selector, server };
    });
    this.peers = new Map();
    this.arranging = true;
    for (const options of asps) {
      const own = servers.filter((server) => server.options.asps.includes(options.name));
      const mode = modeOf(own.map((server) => server.options));
      const old = oldPeers.get(options.name);
      const peer = old?.survives(options, mode) ? old : new Peer(this.core, options, mode);
      this.peers.set(options.name, peer);
      peer.configure(options, own);
    }
    this.arranging = false;
    const retired = [...oldServers.values()].filter((server) => !servers.includes(server));
    for (const server of retired) server.dissolve();
    this.reload(retired);
  }
}
