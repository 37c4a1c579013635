import type { Clock } from '../../base/clock.js';
import { ConfigError, LimitError, messageOf, UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { MtpProvider, MtpTransfer, MtpUser } from '../mtp/service.js';
import { MAX_USER_DATA } from './data.js';
import { Link } from './link.js';
import type { M3uaCounters, PeerOptions, PeerStatus } from './options.js';
import { Peer } from './peer.js';

export interface M3uaOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly peers: readonly PeerOptions[];
}

/** M3UA (RFC 4666) as a provider of MTP-TRANSFER. It can start again after a stop, and keeps its users. */
export class M3uaStack implements MtpProvider {
  readonly counters: M3uaCounters = { dataIn: 0, dataOut: 0, errorsIn: 0, errorsOut: 0, noUser: 0, ignored: 0 };
  private readonly clock: Clock;
  private readonly peers: readonly Peer[];
  private readonly users = new Map<number, MtpUser>();
  /** By destination, the peers that are active. */
  private readonly routes = new Map<number, Peer[]>();
  private readonly waiting = new Set<() => void>();

  constructor({ clock, log, peers }: M3uaOptions) {
    const { counters } = this;
    const deliver = (transfer: MtpTransfer): void => {
      const user = this.users.get(transfer.si);
      if (user) user.onTransfer(transfer);
      else counters.noUser++;
    };
    const host = { clock, log, counters, deliver, onPeerChange: () => this.reroute() };
    this.clock = clock;
    this.peers = peers.map((options) => new Peer(host, options));
  }

  /** Opens every endpoint, or none. It does not wait for peers. */
  async start(): Promise<void> {
    for (const peer of this.peers) {
      try {
        await peer.start();
      } catch (cause) {
        await this.stop();
        throw new UnavailableError(`Association '${peer.options.name}': ${messageOf(cause)}`, { cause });
      }
    }
  }

  /** Sends what is queued, and closes everything. */
  async stop(): Promise<void> {
    await Promise.all(this.peers.map((peer) => peer.stop()));
  }

  status(): PeerStatus[] {
    return this.peers.map((peer) => peer.status());
  }

  /** Resolves once a route to `dpc` is up. At the deadline it rejects with an `UnavailableError` that says why not. */
  whenReachable(dpc: number, timeoutMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const deadline = this.clock.timer(() => {
        this.waiting.delete(check);
        reject(this.noRoute(dpc));
      });
      const check = (): void => {
        if (!this.routes.has(dpc)) return;
        this.waiting.delete(check);
        deadline.stop();
        resolve();
      };
      deadline.start(timeoutMs);
      this.waiting.add(check);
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
    const { path, dpc, sls, data } = transfer;
    if (data.length > MAX_USER_DATA) {
      throw new LimitError(`M3UA carries ${MAX_USER_DATA} octets at most, not ${data.length}.`);
    }
    let peers = this.routes.get(dpc);
    if (path instanceof Link) {
      const origin = path.environment as Peer;
      if (path.state === 'active') return origin.broadcasts ? origin.transfer(transfer, sls) : path.transfer(transfer);
      if (origin.separate) {
        peers = peers?.filter((peer) => peer !== origin);
        if (!peers?.length) throw new UnavailableError(`The peer at ${path.association.remote} is no longer active.`);
      } else if (origin.active.length > 0) {
        return origin.transfer(transfer, sls);
      }
    }
    if (!peers) throw this.noRoute(dpc);
    peers[sls % peers.length]!.transfer(transfer, Math.floor(sls / peers.length));
  }

  private reroute(): void {
    this.routes.clear();
    for (const peer of this.peers.filter(({ active }) => active.length > 0)) {
      for (const dpc of peer.options.pointCodes) this.routes.set(dpc, [...(this.routes.get(dpc) ?? []), peer]);
    }
    for (const check of this.waiting) check();
  }

  private noRoute(dpc: number): UnavailableError {
    const reasons = this.peers
      .filter((peer) => peer.options.pointCodes.includes(dpc))
      .map((peer) => peer.status())
      .map(({ name, state, reason }) => `'${name}' is ${state} (${reason})`);
    const why = reasons.join(', ') || 'no association has it among its peer point codes';
    return new UnavailableError(`No route to point code ${dpc}: ${why}.`);
  }
}
