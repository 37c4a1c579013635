import type { Clock } from '../../base/clock.js';
import { DecodeError, EncodeError, UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Tap } from '../../base/tap.js';
import { timerValues, type TimerTable, type TimerValues } from '../../base/timer-table.js';
import type { MtpPath, MtpProvider, MtpTransfer, MtpUser } from '../mtp/service.js';
import { addressOctets, internAddress } from './address-cache.js';
import { decodeSccp, encodeSccp, isConnectionless, MESSAGES, RETURN_CAUSES, RETURN_ON_ERROR } from './codec.js';
import type { SccpMessage } from './codec.js';
import { Management } from './management.js';
import { addressPart, assemble, dataPart } from './parts.js';
import { answerable, senderOf } from './replies.js';
import { MAX_MESSAGE_LENGTH, Reassembler, type Reassembled, segment, type Origin } from './segmentation.js';
import type { GlobalTitle, SccpAddress, SccpProvider, SccpUser, Unitdata } from './service.js';
import { MANAGEMENT_SSN, Subsystems } from './subsystems.js';

export const SCCP_TIMERS = {
  reassembly: { about: 'T(reass): the wait for all segments of a message', default: 10_000, min: 100, max: 60_000 },
} as const satisfies TimerTable;

export interface SccpOptions {
  readonly mtp: MtpProvider;
  readonly clock: Clock;
  readonly log: Log;
  readonly pointCode: number;
  readonly networkIndicator: number;
  /** With one, our addresses route on it. */
  readonly globalTitle?: GlobalTitle;
  /** The point code for a message that names none. */
  readonly defaultRoute?: number;
  /** Bindings that outlast this stack. */
  readonly subsystems?: Subsystems;
  readonly timers?: Partial<TimerValues<keyof typeof SCCP_TIMERS>>;
}

const SERVICE_INDICATOR = 3;
const UDT = MESSAGES.UDT.code;
/** Type, class, three pointers and three lengths. */
const UDT_OVERHEAD = 8;
/** Drops of one kind are all counted, but logged no more often than this. */
const WARNING_INTERVAL_MS = 10_000;

const DROPS = {
  malformed: 'dropped an SCCP message that could not be read',
  unsupported: 'dropped an SCCP message of a type that is not served',
  wrongPointCode: 'dropped an SCCP message for another point code',
  undeliverable: 'could not deliver an SCCP message',
} as const;
type Drop = keyof typeof DROPS;

const roomInUdt = (addressLength: number): number => Math.min(255, MAX_MESSAGE_LENGTH - UDT_OVERHEAD - addressLength);

/** Connectionless ITU SCCP (Q.714) at an end node. It binds itself to `mtp`. */
export class SccpStack implements SccpProvider, MtpUser {
  readonly counters = { received: 0, sent: 0, malformed: 0, unsupported: 0, wrongPointCode: 0, undeliverable: 0 };
  private readonly subsystems: Subsystems;
  private readonly management: Management;
  private readonly localAddresses = new Map<number, SccpAddress>();
  private readonly reassembler: Reassembler;
  private readonly warnedAt = new Map<Drop, number>();
  private localReference = 0;

  constructor(private readonly options: SccpOptions) {
    const { reassembly } = timerValues(SCCP_TIMERS, options.timers);
    this.reassembler = new Reassembler(options.clock, reassembly, (...failure) => this.giveBack(...failure));
    this.subsystems = options.subsystems ?? new Subsystems();
    this.management = new Management(this, options.pointCode, (ssn) => this.userOf(ssn) !== undefined);
    options.mtp.bind(SERVICE_INDICATOR, this);
  }

  bind(ssn: number, user: SccpUser): () => void {
    return this.subsystems.bind(ssn, user);
  }

  localAddress(ssn: number): SccpAddress {
    let address = this.localAddresses.get(ssn);
    if (!address) {
      const { globalTitle, pointCode } = this.options;
      address = internAddress(globalTitle ? { routeOn: 'gt', ssn, globalTitle } : { routeOn: 'ssn', pointCode, ssn });
      this.localAddresses.set(ssn, address);
    }
    return address;
  }

  maxUnsegmented(called: SccpAddress, calling: SccpAddress): number {
    return roomInUdt(addressOctets(called, 'sccp.called').length + addressOctets(calling, 'sccp.calling').length);
  }

  send(request: Unitdata): void {
    const message = answerable(request);
    const { data, sls, path, tap } = message;
    const dpc = message.remotePointCode ?? message.called.pointCode ?? this.options.defaultRoute;
    if (dpc === undefined) {
      throw new UnavailableError('No route: the called address has no point code. Give it one, or set defaultRoute.');
    }
    const called = addressOctets(message.called, 'sccp.called');
    const calling = addressOctets(message.calling, 'sccp.calling');
    if (data.length <= roomInUdt(called.length + calling.length)) {
      const udt = assemble(2, called, calling, data, undefined);
      udt[0] = UDT;
      udt[1] = (message.inSequence ? 1 : 0) | (message.returnOnError ? RETURN_ON_ERROR : 0);
      this.transfer(udt, dpc, sls, path, tap);
    } else {
      this.localReference = (this.localReference + 1) & 0xffffff;
      const segments = segment(message, called.length + calling.length, this.localReference);
      for (const xudt of segments) this.transfer(xudt, dpc, sls, path, tap);
    }
  }

  /** Forgets half-assembled messages, so that no timer is left running. */
  reset(): void {
    this.reassembler.clear();
  }

  onTransfer(transfer: MtpTransfer): void {
    const { data: bytes, opc, dpc } = transfer;
    this.counters.received++;
    if (dpc !== this.options.pointCode) return this.drop('wrongPointCode', { opc, dpc });
    let unitdata: Unitdata | undefined;
    let message: SccpMessage | undefined;
    try {
      unitdata = readUdt(transfer);
      if (!unitdata || !this.userOf(unitdata.called.ssn)) {
        if (bytes.length > 0 && !isConnectionless(bytes[0]!)) return this.drop('unsupported', { opc, type: bytes[0] });
        message = decodeSccp(bytes);
      }
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      return this.drop('malformed', { opc, reason: error.message });
    }
    if (!message) this.userOf(unitdata!.called.ssn)!.onUnitdata(unitdata!);
    else if (MESSAGES[message.type].service) this.onReturned(message, transfer);
    else this.onMessage(message, transfer);
  }

  private userOf(ssn: number = 0): SccpUser | undefined {
    return ssn === MANAGEMENT_SSN ? this.management : this.subsystems.userOf(ssn);
  }

  private onMessage(received: SccpMessage, origin: Origin): void {
    const { routeOn, ssn = 0 } = received.called;
    const user = this.userOf(ssn);
    if (routeOn === 'gt' && received.hopCounter === 0) {
      return this.giveBack(received, origin, RETURN_CAUSES.hopCounterViolation);
    }
    if (!user) {
      const cause = routeOn === 'gt' && ssn === 0 ? 'noTranslationForAddress' : 'unequippedUser';
      return this.giveBack(received, origin, RETURN_CAUSES[cause]);
    }
    const message: Reassembled | undefined = received.segmentation ? this.reassembler.add(received, origin) : received;
    if (!message) return;
    user.onUnitdata({
      called: message.called,
      calling: message.calling,
      data: message.data,
      inSequence: message.protocolClass === 1,
      sls: origin.sls,
      returnOnError: message.returnOnError === true,
      remotePointCode: senderOf(message.calling, origin.opc),
      path: origin.path,
      earlier: message.earlier,
    });
  }

  private onReturned({ called, calling, data, returnCause, segmentation }: SccpMessage, { opc }: Origin): void {
    const user = this.userOf(called.ssn);
    if (!user || segmentation?.first === false)
      return this.drop('undeliverable', { opc, ssn: called.ssn, returnCause });
    user.onNotice({ called: calling, calling: called, data, returnCause: returnCause! });
  }

  /** The message return procedure (Q.714 §4.2). */
  private giveBack(message: SccpMessage, { opc, sls, path }: Origin, returnCause: number): void {
    const { type, called, calling, data, segmentation } = message;
    this.drop('undeliverable', { opc, ssn: called.ssn, returnCause });
    if (!message.returnOnError || segmentation?.first === false) return;
    const service = type === 'UDT' ? 'UDTS' : 'XUDTS';
    try {
      const bytes = encodeSccp({ type: service, returnCause, called: calling, calling: called, data, segmentation });
      this.transfer(bytes, senderOf(calling, opc), sls, path);
    } catch (error) {
      // The sender has gone, or laid its message out in an order that ours cannot hold.
      if (!(error instanceof UnavailableError || error instanceof EncodeError)) throw error;
    }
  }

  private transfer(data: Buffer, dpc: number, sls: number, path: MtpPath | undefined, tap?: Tap): void {
    const { mtp, pointCode, networkIndicator } = this.options;
    mtp.transfer({
      opc: pointCode,
      dpc,
      si: SERVICE_INDICATOR,
      ni: networkIndicator,
      mp: 0,
      sls: sls & 0xff,
      data,
      path,
      tap,
    });
    this.counters.sent++;
  }

  private drop(kind: Drop, fields: object): void {
    const count = ++this.counters[kind];
    const now = this.options.clock.now();
    if (now - (this.warnedAt.get(kind) ?? -Infinity) < WARNING_INTERVAL_MS) return;
    this.warnedAt.set(kind, now);
    this.options.log.warn({ ...fields, count }, DROPS[kind]);
  }
}

/** The lean path: a UDT straight to its primitive. Anything else gives undefined, and is for `decodeSccp`. */
function readUdt({ data: bytes, sls, opc, path }: MtpTransfer): Unitdata | undefined {
  if (bytes.length < UDT_OVERHEAD || bytes[0] !== UDT || (bytes[1]! & 0x0f) > 1) return undefined;
  const called = addressPart(bytes, 2, 'sccp.called');
  const calling = addressPart(bytes, 3, 'sccp.calling');
  return {
    called,
    calling,
    data: dataPart(bytes, 4),
    inSequence: (bytes[1]! & 1) === 1,
    sls,
    returnOnError: (bytes[1]! & RETURN_ON_ERROR) !== 0,
    remotePointCode: senderOf(calling, opc),
    path,
  };
}
