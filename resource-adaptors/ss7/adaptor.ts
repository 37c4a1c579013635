import type { Adaptor, AdaptorContext, AdaptorStatus } from '../../container/index.js';
import { M3UA_FRAMING } from '../../stacks/m3ua/codec.js';
import type { PeerOptions } from '../../stacks/m3ua/options.js';
import { M3uaStack } from '../../stacks/m3ua/stack.js';
import type { SccpProvider } from '../../stacks/sccp/service.js';
import { SccpStack } from '../../stacks/sccp/stack.js';
import { TcpClient } from '../../stacks/transport/tcp-client.js';
import { TcpServer } from '../../stacks/transport/tcp-server.js';
import type { Ss7Config } from './config.js';
import { SccpLink } from './sccp-link.js';

/** One signalling point: SCCP over M3UA over TCP. */
export class Ss7Entity implements Adaptor<Ss7Config, SccpProvider> {
  private readonly sccp: SccpLink;
  private m3ua: M3uaStack | undefined;
  private listeners: readonly PeerOptions[] = [];
  /** The totals of earlier activations. */
  private carried: Readonly<Record<string, number>> = {};

  constructor(private readonly context: AdaptorContext) {
    this.sccp = new SccpLink(context.name);
  }

  async activate(config: Ss7Config): Promise<void> {
    const { clock, log } = this.context;
    const peers = Object.entries(config.associations).map(([name, association]) => this.peerOf(name, association));
    const globalTitle = config.globalTitle && {
      ...config.globalTitle,
      digits: config.globalTitle.digits.replace('+', ''),
    };
    const mtp = new M3uaStack({ clock, log, peers });
    this.carried = this.counters();
    this.m3ua = mtp;
    this.sccp.stack = new SccpStack({ ...config, globalTitle, mtp, clock, log, subsystems: this.sccp.subsystems });
    await mtp.start();
    this.listeners = peers.filter(({ endpoint }) => endpoint instanceof TcpServer);
  }

  async deactivate(): Promise<void> {
    this.listeners = [];
    await this.m3ua?.stop();
    this.sccp.stack?.reset();
  }

  link(): SccpProvider {
    return this.sccp;
  }

  status(): AdaptorStatus {
    return {
      listening: Object.fromEntries(this.listeners.map(({ name, endpoint }) => [name, endpoint.address])),
      peers: (this.m3ua?.status() ?? []).map(({ name, state, address, reason }) => ({
        name,
        up: state === 'active',
        state,
        address,
        reason,
      })),
      counters: this.counters(),
    };
  }

  private peerOf(name: string, association: Ss7Config['associations'][string]): PeerOptions {
    const { listen, connect, role, peerPointCodes, maxConnections, ...m3ua } = association;
    const { clock, log } = this.context;
    const tcp = { framing: M3UA_FRAMING, clock, log: log.child({ association: name }), timers: m3ua.timers };
    const endpoint = listen
      ? new TcpServer({ ...tcp, host: listen.host, port: this.context.listenPort(listen.port), maxConnections })
      : new TcpClient({ ...tcp, ...connect! });
    return {
      ...m3ua,
      name,
      endpoint,
      role: role ?? (listen ? 'sgp' : 'asp'),
      pointCodes: peerPointCodes,
      tap: () => this.context.tap('adaptor'),
    };
  }

  private counters(): Record<string, number> {
    const totals = { ...this.carried };
    for (const [layer, counters] of Object.entries({ m3ua: this.m3ua?.counters, sccp: this.sccp.stack?.counters })) {
      for (const [name, count] of Object.entries<number>({ ...counters })) {
        const key = layer + name[0]!.toUpperCase() + name.slice(1);
        totals[key] = (totals[key] ?? 0) + count;
      }
    }
    return totals;
  }
}
