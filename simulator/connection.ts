import { connect, type Socket } from 'node:net';
import { SystemClock, type Clock } from '../base/clock.js';
import { messageOf, UnavailableError } from '../base/errors.js';
import { silentLog } from '../base/log.js';
import { timerValues } from '../base/timer-table.js';
import { M3UA_FRAMING } from '../stacks/m3ua/codec.js';
import { M3uaStack } from '../stacks/m3ua/stack.js';
import { SccpStack } from '../stacks/sccp/stack.js';
import { formatAddress, type Endpoint, type HostAndPort } from '../stacks/transport/association.js';
import { TcpAssociation } from '../stacks/transport/tcp-association.js';
import { TCP_TIMERS } from '../stacks/transport/tcp-options.js';
import { SIMULATOR } from './defaults.js';
import { MobileNetwork } from './mobile-network.js';

export interface ConnectionOptions {
  readonly host?: string;
  readonly port?: number;
  /** The simulator's own. */
  readonly pointCode?: number;
  readonly nodePointCode?: number;
  readonly networkIndicator?: number;
  /** The node's subsystem for USSD. */
  readonly ssn?: number;
  readonly routingContext?: number;
  readonly networkAppearance?: number;
  /** How long a handset waits for a screen. */
  readonly timeoutMs?: number;
}

/** A simulated network that is connected to a node. */
export interface Connection {
  readonly network: MobileNetwork;
  readonly clock: Clock;
  readonly address: string;
  /** Aborts when the connection is gone, whichever end closed it. */
  readonly lost: AbortSignal;
  /** Sends what is queued, and disconnects. */
  close(): Promise<void>;
}

function openSocket(target: HostAndPort): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = connect({ ...target, allowHalfOpen: true, timeout: SIMULATOR.connectMs });
    const fail = (why: string): void => {
      socket.destroy();
      const advice = "Start one with 'tslee demo', or say where it is with --host, --port or --port-offset.";
      reject(new UnavailableError(`No node answers at ${formatAddress(target)} (${why}). ${advice}`));
    };
    const onError = (error: NodeJS.ErrnoException): void => fail(error.code ?? error.message);
    socket.on('error', onError).once('timeout', () => fail('timed out'));
    socket.once('connect', () => resolve(socket.setTimeout(0).off('error', onError)));
  });
}

/** Connects as an ASP over M3UA/TCP. It tries once, so that a node that is not there is an `UnavailableError` at once. */
export async function connectToNode(options: ConnectionOptions = {}): Promise<Connection> {
  const { host = SIMULATOR.host, port = SIMULATOR.port, pointCode = SIMULATOR.pointCode } = options;
  const { ssn = SIMULATOR.nodeSsn, routingContext, networkAppearance, timeoutMs } = options;
  const { nodePointCode = SIMULATOR.nodePointCode, networkIndicator = SIMULATOR.networkIndicator } = options;
  const address = formatAddress({ host, port });
  const clock = new SystemClock((error) => console.error(error));
  const log = silentLog;

  const tcp = { host, port, framing: M3UA_FRAMING, clock, log };
  const association = new TcpAssociation(await openSocket({ host, port }), tcp, timerValues(TCP_TIMERS, undefined));
  const endpoint: Endpoint = {
    address,
    problem: undefined,
    start: (accept) => Promise.resolve(association.open(accept)),
    async stop() {
      association.close('stopped');
      await association.closed;
    },
  };
  const peer = { name: 'node', endpoint, pointCodes: [nodePointCode], routingContext, networkAppearance };
  const mtp = new M3uaStack({ clock, log, peers: [{ ...peer, role: 'asp' }] });
  const sccp = new SccpStack({ mtp, clock, log, pointCode, networkIndicator });
  const node = { routeOn: 'ssn', pointCode: nodePointCode, ssn } as const;
  const network = new MobileNetwork({ sccp, clock, log, node, timeoutMs });

  const loss = new AbortController();
  const lost = association.closed.then((reason) => {
    const error = new UnavailableError(`The connection to ${address} was lost: ${reason}.`);
    network.close('connectionLost', error.message);
    loss.abort(error);
    throw error;
  });
  try {
    await Promise.race([lost, mtp.start().then(() => mtp.whenReachable(nodePointCode, SIMULATOR.connectMs))]);
  } catch (cause) {
    const why = loss.signal.aborted ? 'it closed the connection' : (mtp.status()[0]?.reason ?? messageOf(cause));
    await mtp.stop();
    throw new UnavailableError(`M3UA did not come up at ${address} (${why}). Is that a node's M3UA port?`, { cause });
  }
  const close = (): Promise<void> => {
    network.close();
    return mtp.stop();
  };
  return { network, clock, address, lost: loss.signal, close };
}
