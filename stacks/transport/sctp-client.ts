import { loadSctp, WRITABLE, type SctpSocketClass } from '../../native/sctp.js';
import { resolveHosts, sourceFor } from './hosts.js';
import { ReconnectingClient, type Attempt } from './reconnecting-client.js';
import { SctpConnection } from './sctp-connection.js';
import type { SctpOptions } from './sctp-options.js';
import { openSocket } from './sctp-socket.js';

/** Keeps one kernel SCTP association up. */
export class SctpClient extends ReconnectingClient<SctpOptions> {
  private Socket!: SctpSocketClass;

  protected override prepare(): void {
    this.Socket = loadSctp();
  }

  protected async dial(attempt: Attempt): Promise<void> {
    const { options, timers } = this;
    const theirs = await resolveHosts([options.host, ...(options.extraPeerHosts ?? [])]);
    const ours = await this.ownHosts(theirs);
    if (attempt.signal.aborted) return;
    const socket = new this.Socket();
    attempt.signal.addEventListener('abort', () => socket.close(true));
    openSocket(socket, [...ours, ...theirs], options, timers);
    socket.bind(ours, options.bind?.port ?? 0);
    socket.connect(theirs, options.port);
    socket.onReady = () => {
      try {
        socket.throwPending();
        socket.watch(0);
        attempt.connected(new SctpConnection(socket, options, timers));
      } catch (error) {
        // There is no status to read of an association that is gone again.
        const gone = (error as NodeJS.ErrnoException).code === 'EINVAL';
        attempt.failed(
          gone ? new Error('the peer closed at once, as when it does not know our address and port') : error,
        );
      }
    };
    socket.watch(WRITABLE);
  }

  /** Left unbound, the kernel would offer the peer every address of this machine, reachable or not. */
  private async ownHosts(theirs: readonly string[]): Promise<string[]> {
    const { bind, extraHosts = [], port } = this.options;
    if (bind?.host) return resolveHosts([bind.host, ...extraHosts]);
    const routes = await Promise.allSettled(theirs.map((host) => sourceFor(host, port)));
    const sources = routes.flatMap((route) => (route.status === 'fulfilled' ? [route.value] : []));
    if (sources.length === 0) throw (routes[0] as PromiseRejectedResult).reason;
    return [...new Set(sources)];
  }
}
