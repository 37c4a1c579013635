import type { Timer } from '../../base/clock.js';
import { loadSctp, READABLE, type SctpSocket } from '../../native/sctp.js';
import type { Acceptor } from './association.js';
import { resolveHosts } from './hosts.js';
import { Listener } from './listener.js';
import { SctpConnection } from './sctp-connection.js';
import type { SctpOptions } from './sctp-options.js';
import { openSocket } from './sctp-socket.js';

/** With no descriptors left the peer stays in the backlog, and trying again at once would spin. */
const REST_MS = 1000;

/** A kernel SCTP listener. */
export class SctpServer extends Listener<SctpOptions> {
  private socket: SctpSocket | undefined;
  private readonly rest: Timer = this.options.clock.timer(() => this.socket?.watch(READABLE));

  protected async listen(accept: Acceptor): Promise<number> {
    const { options, timers } = this;
    const Socket = loadSctp();
    const hosts = await resolveHosts([options.host, ...(options.extraHosts ?? [])]);
    const socket = new Socket();
    try {
      openSocket(socket, hosts, options, timers);
      socket.bind(hosts, options.port);
      socket.listen();
    } catch (error) {
      socket.close();
      throw error;
    }
    socket.onReady = () => this.acceptInto(new Socket(), accept);
    socket.watch(READABLE);
    this.socket = socket;
    return socket.local().port;
  }

  protected stopListening(): void {
    this.rest.stop();
    this.socket?.close(true);
    this.socket = undefined;
  }

  private acceptInto(socket: SctpSocket, accept: Acceptor): void {
    try {
      if (!socket.acceptFrom(this.socket!)) return;
    } catch (error) {
      this.socket!.watch(0);
      this.rest.start(REST_MS);
      return this.acceptFailed(error);
    }
    try {
      if (this.hasRoom()) return this.admit(new SctpConnection(socket, this.options, this.timers), accept);
    } catch (error) {
      this.options.log.debug({ address: this.address, err: error }, 'a peer left before it was accepted');
    }
    socket.close(true);
  }
}
