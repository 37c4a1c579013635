import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';
import type { Acceptor } from './association.js';
import { Listener } from './listener.js';
import { TcpAssociation } from './tcp-association.js';
import type { TcpOptions } from './tcp-options.js';

/** A TCP listener. */
export class TcpServer extends Listener<TcpOptions> {
  private server: Server | undefined;

  protected async listen(accept: Acceptor): Promise<number> {
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      if (this.hasRoom()) this.admit(new TcpAssociation(socket, this.options, this.timers), accept);
      else socket.destroy();
    });
    await once(server.listen(this.options.port, this.options.host), 'listening');
    server.on('error', (error) => this.acceptFailed(error));
    this.server = server;
    return (server.address() as AddressInfo).port;
  }

  protected stopListening(): void {
    this.server?.close();
    this.server = undefined;
  }
}
