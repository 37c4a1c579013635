import { connect } from 'node:net';
import { ReconnectingClient, type Attempt } from './reconnecting-client.js';
import { TcpAssociation } from './tcp-association.js';
import type { TcpOptions } from './tcp-options.js';

/** Keeps one TCP connection up. */
export class TcpClient extends ReconnectingClient<TcpOptions> {
  protected dial(attempt: Attempt): void {
    const { host, port, bind } = this.options;
    const socket = connect({ host, port, localAddress: bind?.host, localPort: bind?.port, allowHalfOpen: true });
    attempt.signal.addEventListener('abort', () => socket.destroy());
    socket.on('error', (error) => attempt.failed(error));
    socket.on('connect', () => attempt.connected(new TcpAssociation(socket, this.options, this.timers)));
  }
}
