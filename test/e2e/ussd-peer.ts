import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { decodeMessage, encodeMessage, layerNamed } from '../../stacks/decoding/messages.js';
import { M3UA_FRAMING } from '../../stacks/m3ua/codec.js';
import { Deframer } from '../../stacks/transport/framing.js';

const m3ua = layerNamed('m3ua');
export const decode = (bytes: Buffer): any => decodeMessage(m3ua, bytes);
export const encode = (value: object): Buffer => encodeMessage(m3ua, value);
export const tcapOf = (value: any) => value.protocolData?.sccp?.tcap;
export const textOf = (tcap: any): string => tcap.components[0].map.text;

export interface PeerSettings {
  pointCode?: number;
  ssn?: number;
  routingContext?: number[];
  networkAppearance?: number;
}

/** A user's own tool: it writes each message by hand, and shares no state machine with the node. */
export class UssdPeer {
  /** Everything that the node sent. */
  readonly received: Buffer[] = [];
  readonly closed: Promise<void>;
  private readonly unread: any[] = [];
  private changed = () => {};
  private dialogs = 0;

  private constructor(
    readonly socket: Socket,
    private readonly settings: PeerSettings,
  ) {
    const deframer = new Deframer(M3UA_FRAMING, {
      onFrame: (buffer, start, end) => {
        this.received.push(buffer.subarray(start, end));
        this.unread.push(decode(buffer.subarray(start, end)));
        this.changed();
      },
      onFramingLost: () => socket.destroy(),
    });
    socket.setNoDelay(true).on('data', (chunk) => deframer.push(chunk));
    // A reset is a close like any other here.
    socket.on('error', () => undefined);
    this.closed = new Promise((resolve) => socket.on('close', () => (this.changed(), resolve())));
  }

  static async connect(port: number, settings: PeerSettings = {}): Promise<UssdPeer> {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    return new UssdPeer(socket, settings);
  }

  static async active(port: number, settings: PeerSettings = {}): Promise<UssdPeer> {
    const peer = await UssdPeer.connect(port, settings);
    peer.socket.write(peer.handshake());
    await peer.take(({ type }) => type === 'ASPAC_ACK');
    return peer;
  }

  handshake(): Buffer {
    const { routingContext } = this.settings;
    return Buffer.concat([encode({ type: 'ASPUP' }), encode({ type: 'ASPAC', routingContext })]);
  }

  /** The first unread message that matches. One call at a time. */
  async take(matches: (message: any) => boolean): Promise<any> {
    for (;;) {
      const at = this.unread.findIndex(matches);
      if (at >= 0) return this.unread.splice(at, 1)[0];
      if (this.socket.destroyed) throw new Error(`The node closed the connection before ${matches}`);
      await new Promise<void>((resolve) => (this.changed = resolve));
    }
  }

  data(tcap: object): Buffer {
    const { pointCode = 1, ssn = 8, routingContext, networkAppearance } = this.settings;
    const [called, calling] = [2, pointCode].map((pointCode) => ({ routeOn: 'ssn', pointCode, ssn }));
    const sccp = { type: 'UDT', protocolClass: 1, called, calling, tcap };
    const protocolData = { opc: pointCode, dpc: 2, si: 3, ni: 2, mp: 0, sls: 1, sccp };
    return encode({ type: 'DATA', networkAppearance, routingContext, protocolData });
  }

  begin(code: string, otid = '0000ffff'): Buffer {
    const msisdn = { digits: '447700900001', natureOfAddress: 1, numberingPlan: 1 };
    return this.data({
      kind: 'begin',
      otid,
      dialogue: { kind: 'aarq', applicationContext: '0.4.0.0.1.0.19.2' },
      components: [{ kind: 'invoke', invokeId: 1, operation: 59, map: { text: code, msisdn } }],
    });
  }

  /** Gives the TCAP message that answers. Every peer counts its ids from 1, so that a mix-up would show. */
  dial(code: string): Promise<any> {
    const otid = (++this.dialogs).toString(16).padStart(8, '0');
    return this.exchange(this.begin(code, otid), otid);
  }

  reply({ otid, dtid, components: [{ invokeId }] }: any, text: string): Promise<any> {
    const components = [{ kind: 'result', last: true, invokeId, operation: 60, map: { text } }];
    return this.exchange(this.data({ kind: 'continue', otid: dtid, dtid: otid, components }), dtid);
  }

  /** The texts of a whole session's screens. */
  async session(code: string, ...replies: string[]): Promise<string[]> {
    const answers = [await this.dial(code)];
    for (const reply of replies) answers.push(await this.reply(answers.at(-1), reply));
    if (answers.at(-1).kind !== 'end') throw new Error(`No End: ${JSON.stringify(answers)}`);
    return answers.map(textOf);
  }

  async exchange(message: Buffer, ourId: string): Promise<any> {
    this.socket.write(message);
    return tcapOf(await this.take((answer) => tcapOf(answer)?.dtid === ourId));
  }

  close(): Promise<void> {
    this.socket.end();
    return this.closed;
  }
}
