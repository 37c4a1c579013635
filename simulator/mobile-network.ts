import type { Clock } from '../base/clock.js';
import { ConfigError } from '../base/errors.js';
import { silentLog, type Log } from '../base/log.js';
import type { MapDialog } from '../stacks/map/dialog.js';
import { MapStack } from '../stacks/map/stack.js';
import { NetworkUnstructuredSsV2 } from '../stacks/map/ussd-operations.js';
import type { UssdArgument } from '../stacks/map/ussd-types.js';
import type { SccpAddress, SccpProvider } from '../stacks/sccp/service.js';
import { e164, e212 } from '../stacks/sms/digits.js';
import { TcapStack } from '../stacks/tcap/stack.js';
import { SIMULATOR } from './defaults.js';
import { HomeNetwork, type HomeOptions } from './home-network.js';
import { imsiOf } from './subscribers.js';
import { checkUssdText, UssdSession } from './ussd-session.js';

const HLR_NUMBER = '447700900999';
/** Above the longest that a node may wait for a reply, so that it is the node that gives up on a subscriber. */
const IDLE_MS = 3_600_000;

export interface MobileNetworkOptions {
  readonly sccp: SccpProvider;
  readonly clock: Clock;
  readonly log?: Log;
  /** Where USSD goes. The demo node's gsmSCF if absent. */
  readonly node?: SccpAddress;
  /** The subsystem that it comes from. The HLR's if absent. */
  readonly ownSsn?: number;
  /** How long a handset waits for a screen. */
  readonly timeoutMs?: number;
  /** Has the HLR answer, and handsets take pushes. If absent, what the node starts is rejected. */
  readonly home?: HomeOptions;
}

export interface Handset {
  readonly msisdn: string;
  readonly imsi: string;
  /** Throws when the code is too long, or the network is closed. */
  dial(code: string): UssdSession;
}

/** Handsets, and the HLR that relays their USSD to a node. It runs over any SCCP, with or without sockets. */
export class MobileNetwork {
  private readonly tcap: TcapStack;
  private readonly map: MapStack;
  private readonly sessions = new Set<UssdSession>();

  constructor(private readonly options: MobileNetworkOptions) {
    const { sccp, clock, log = silentLog } = options;
    const home = options.home && new HomeNetwork(options.home, clock, (dialog) => this.follow(dialog, undefined));
    this.tcap = new TcapStack({ sccp: home?.screen(sccp) ?? sccp, clock, log, timers: { idle: IDLE_MS } });
    this.map = new MapStack({ tcap: this.tcap, log });
    this.map.bind(options.ownSsn ?? SIMULATOR.ssn, home);
    if (home && options.ownSsn !== SIMULATOR.mscSsn) this.map.bind(SIMULATOR.mscSsn, home);
  }

  /** `number` is international, with or without its `+`. */
  handset(number: string = SIMULATOR.msisdn): Handset {
    if (!/^\+?\d{1,15}$/.test(number)) {
      throw new ConfigError(`'${number}' is not a phone number. Give up to 15 digits, as in ${SIMULATOR.msisdn}.`);
    }
    const msisdn = number.replace('+', '');
    const imsi = imsiOf(msisdn);
    return { msisdn, imsi, dial: (code) => this.dial(msisdn, imsi, code) };
  }

  /** Fails the sessions that are open, and unbinds from SCCP. */
  close(cause: string = 'closed', text: string = 'The simulated network was closed.'): void {
    for (const session of this.sessions) session.fail(cause, text);
    this.tcap.close();
  }

  private dial(msisdn: string, imsi: string, code: string): UssdSession {
    const { node = { routeOn: 'ssn', pointCode: SIMULATOR.nodePointCode, ssn: SIMULATOR.nodeSsn } } = this.options;
    const dialled = { text: checkUssdText(code, 'code'), msisdn: e164(msisdn) };
    const dialog = this.map.open({
      context: NetworkUnstructuredSsV2,
      localAddress: this.tcap.localAddress(this.options.ownSsn ?? SIMULATOR.ssn),
      remoteAddress: node,
      openInfo: { destinationReference: e212(imsi), originationReference: e164(HLR_NUMBER) },
    });
    return this.follow(dialog, dialled);
  }

  private follow(dialog: MapDialog, dialled: UssdArgument | undefined): UssdSession {
    const { clock, timeoutMs = SIMULATOR.timeoutMs } = this.options;
    const session = new UssdSession(dialog, dialled, clock, timeoutMs);
    this.sessions.add(session);
    void session.ended.then(() => this.sessions.delete(session));
    return session;
  }
}
