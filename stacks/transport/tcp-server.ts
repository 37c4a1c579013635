import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { messageOf, UnavailableError } from '../../base/errors.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import { formatAddress, type Acceptor, type Endpoint } from './association.js';
import { TcpAssociation } from './tcp-association.js';
import { TCP_LIMITS, TCP_TIMERS, type TcpOptions, type TcpTimer } from './tcp-options.js';

const LISTEN_ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use. Stop the program that holds it, or choose another port',
  EADDRNOTAVAIL: 'this machine has no such address. Choose one of its own',
  EACCES: 'this user may not open that port. Choose one above 1023',
};

/** A TCP listener. */
export class TcpServer implements Endpoint {
  readonly problem = undefined;
  /** The port that it listens on, once started. */
  port: number;
  private readonly timers: TimerValues<TcpTimer>;
  private readonly associations = new Set<TcpAssociation>();
  private server: Server | undefined;

  constructor(private readonly options: TcpOptions) {
    this.port = options.port;
    this.timers = timerValues(TCP_TIMERS, options.timers);
  }

  get address(): string {
    return formatAddress({ host: this.options.host, port: this.port });
  }

  async start(accept: Acceptor): Promise<void> {
    const { host, port, log, maxConnections = TCP_LIMITS.maxConnections } = this.options;
    let refusing = false;
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      refusing = false;
      const association = new TcpAssociation(socket, this.options, this.timers);
      this.associations.add(association);
      void association.closed.then(() => this.associations.delete(association));
      association.open(accept);
    });
    server.maxConnections = maxConnections;
    server.on('drop', () => {
      if (!refusing) log.warn({ address: this.address, maxConnections }, 'refusing connections: the listener is full');
      refusing = true;
    });
    try {
      await once(server.listen(port, host), 'listening');
    } catch (cause) {
      const why = LISTEN_ADVICE[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
      throw new UnavailableError(`Cannot listen on ${formatAddress(this.options)}: ${why}.`, { cause });
    }
    server.on('error', (error) => log.error({ address: this.address, err: error }, 'could not accept a connection'));
    this.server = server;
    this.port = (server.address() as AddressInfo).port;
  }

  async stop(): Promise<void> {
    this.server?.close();
    this.server = undefined;
    const open = [...this.associations];
    for (const association of open) association.close('stopped');
    await Promise.all(open.map((association) => association.closed));
  }
}
