import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { decodeM3ua, encodeM3ua, M3UA_FRAMING, type M3uaMessage } from '../../stacks/m3ua/codec.js';
import { Deframer } from '../../stacks/transport/framing.js';

/** Waits for sockets to do their work. */
export async function until(condition: () => unknown): Promise<void> {
  const deadline = Date.now() + 4000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}

/** A hand-driven M3UA peer on a real socket. */
export class M3uaTool {
  readonly received: Buffer[] = [];

  constructor(readonly socket: Socket) {
    const deframer = new Deframer(M3UA_FRAMING, {
      onFrame: (buffer, start, end) => void this.received.push(buffer.subarray(start, end)),
      onFramingLost: (reason) => socket.destroy(new Error(reason)),
    });
    socket.setNoDelay(true).on('data', (chunk) => deframer.push(chunk));
  }

  static async connect(port: number): Promise<M3uaTool> {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    return new M3uaTool(socket);
  }

  send(...messages: (M3uaMessage | Buffer)[]): void {
    this.socket.write(Buffer.concat(messages.map((one) => (Buffer.isBuffer(one) ? one : encodeM3ua(one)))));
  }

  async take(count: number): Promise<M3uaMessage[]> {
    await until(() => this.received.length >= count);
    return this.received.splice(0, count).map(decodeM3ua);
  }

  async activate(): Promise<this> {
    this.send({ type: 'ASPUP' }, { type: 'ASPAC' });
    await this.take(4);
    return this;
  }
}
