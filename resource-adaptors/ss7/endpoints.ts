import type { TimerValues } from '../../base/timer-table.js';
import type { AdaptorContext, PeerStatus } from '../../container/index.js';
import { M3UA_CARRIAGE } from '../../stacks/m3ua/carriage.js';
import type { Endpoint } from '../../stacks/transport/association.js';
import { CLIENTS } from '../../stacks/transport/clients.js';
import type { TransportTimer } from '../../stacks/transport/sctp-options.js';
import { SctpServer } from '../../stacks/transport/sctp-server.js';
import { Switchboard } from '../../stacks/transport/switchboard.js';
import { TcpServer } from '../../stacks/transport/tcp-server.js';
import type { SctpAssociationConfig, SctpConfig, TransportConfig } from './sctp-config.js';

export type EndpointContext = Pick<AdaptorContext, 'clock' | 'log' | 'listenPort'>;

type EndpointConfig = Partial<TransportConfig> & { readonly timers?: Partial<TimerValues<TransportTimer>> };

/** The endpoint for an entry of the short form. Nothing opens until it is started. */
export function endpointOf(name: string, config: EndpointConfig, context: EndpointContext): Endpoint {
  const { transport = 'tcp', listen, connect } = config;
  const options = {
    ...config,
    ...(listen ? { host: listen.host, port: context.listenPort(listen.port) } : connect!),
    ...M3UA_CARRIAGE,
    clock: context.clock,
    log: context.log.child({ association: name }),
  };
  if (!listen) return new CLIENTS[transport](options);
  return transport === 'tcp' ? new TcpServer(options) : new SctpServer(options);
}

/** A status row for each path to a multi-homed peer. */
export function pathStatus(endpoints: Iterable<readonly [string, { readonly endpoint: Endpoint }]>): PeerStatus[] {
  return [...endpoints].flatMap(([name, { endpoint }]) => {
    const states = new Map(endpoint.paths?.map(({ host, state }) => [host, state]));
    if (states.size < 2) return [];
    return [...states].map(([address, state]) => ({
      name: `${name} path ${address}`,
      up: state !== 'down',
      state,
      address,
      reason: state === 'down' ? 'it does not answer heartbeats' : undefined,
    }));
  });
}

interface Built {
  /** What it was built from. */
  readonly from: string;
  readonly endpoint: Endpoint;
}

/** The long form at work. It runs the servers; whoever takes an association's endpoint starts and stops that. */
export class SctpEndpoints {
  private readonly servers = new Map<string, Built>();
  /** By server. They outlive a listener, so that stopping a server leaves its associations waiting. */
  private boards = new Map<string, Switchboard>();
  private associations = new Map<string, Built>();

  constructor(private readonly context: EndpointContext) {}

  /** Starts and stops servers to match, and keeps what is unchanged. Rejects if a server cannot listen. */
  async apply(config: SctpConfig): Promise<void> {
    const wanted = new Map(Object.entries(config.servers).filter(([, { started }]) => started));
    for (const [name, { from, endpoint }] of this.servers) {
      if (from === JSON.stringify(wanted.get(name))) continue;
      this.servers.delete(name);
      await this.boards.get(name)!.stop(endpoint);
    }
    const boardOf = (name: string): Switchboard =>
      this.boards.get(name) ?? new Switchboard(name, this.context.log.child({ server: name }));
    for (const name of Object.keys(config.servers)) this.boards.set(name, boardOf(name));
    for (const [name, server] of wanted) {
      if (this.servers.has(name)) continue;
      const endpoint = endpointOf(name, server, this.context);
      await boardOf(name).start(endpoint);
      this.servers.set(name, { from: JSON.stringify(server), endpoint });
    }
    this.boards = new Map(Object.keys(config.servers).map((name) => [name, boardOf(name)]));
    this.associations = new Map(Object.entries(config.associations).map(([name, one]) => [name, this.kept(name, one)]));
  }

  /** An association's endpoint: the same object for as long as its configuration stays the same. */
  get(name: string): Endpoint | undefined {
    return this.associations.get(name)?.endpoint;
  }

  /** The addresses of the servers that listen, by name. */
  listening(): Record<string, string> {
    return Object.fromEntries([...this.servers].map(([name, { endpoint }]) => [name, endpoint.address]));
  }

  paths(): PeerStatus[] {
    return pathStatus(this.associations);
  }

  /** Stops the servers. `apply` starts them again. */
  stop(): Promise<void> {
    return this.apply({ servers: {}, associations: {} });
  }

  private kept(name: string, config: SctpAssociationConfig): Built {
    const from = JSON.stringify(config);
    const before = this.associations.get(name);
    if (before?.from === from) return before;
    const endpoint = config.server
      ? this.boards.get(config.server)!.line(config.peer!)
      : endpointOf(name, { ...config, transport: config.transport ?? 'sctp' }, this.context);
    return { from, endpoint };
  }
}
