import { copyOf } from '../../base/byte-writer.js';
import type { Timer } from '../../base/clock.js';
import { DecodeError, UnavailableError } from '../../base/errors.js';
import type { LogFields } from '../../base/log.js';
import type { MachineEnvironment } from '../../base/state-machine.js';
import type { Tap, WireMessage } from '../../base/tap.js';
import type { TimerValues } from '../../base/timer-table.js';
import type { MtpTransfer } from '../mtp/service.js';
import type { Association, AssociationUser } from '../transport/association.js';
import { decodeM3ua, encodeM3ua, MESSAGES, missingParameter, typeOf, VERSION } from './codec.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import { readData, sendData, type DataScope } from './data.js';
import type { M3uaCounters, M3uaTimer, PeerOptions } from './options.js';
import type { ErrorCode, M3uaParameters } from './parameters.js';

/** What a link needs of the peer that it belongs to. */
export interface LinkHost extends MachineEnvironment {
  readonly options: PeerOptions;
  readonly timers: TimerValues<M3uaTimer>;
  readonly counters: M3uaCounters;
  deliver(transfer: MtpTransfer): void;
  onLinkState(link: Link): void;
  onLinkClosed(link: Link, reason: string): void;
}

const NETWORK_MANAGEMENT = MESSAGES.DUNA[0];
/** Routing key management is not among them. */
const SERVED_CLASSES: readonly number[] = [0, 1, 2, 3, 4];
/** How much of a faulty message an ERR quotes. */
const DIAGNOSTIC_LENGTH = 40;
/** After this many, a connection's faults are logged at debug level. */
const MAX_WARNINGS = 10;
/** §4.3.4.6: a peer that is silent for twice T(beat) is gone. */
const MAX_UNANSWERED_BEATS = 2;

const NOTHING: Buffer = Buffer.alloc(0);

/** M3UA on one association: what both roles do alike. It is the `MtpPath` of the messages that it receives. */
export abstract class Link implements AssociationUser {
  abstract state: string;
  /** Why it carries no traffic, when it does not. */
  abstract readonly obstacle: string;
  stateTimer: Timer | undefined = undefined;
  /** The peer has sent ASPDN, so that its closing is no fault. */
  tookLeave = false;
  /** What our DATA carries. */
  protected readonly outbound: DataScope = { routingContext: undefined, networkAppearance: undefined };
  protected lastError: string | undefined = undefined;
  private readonly inbound: DataScope = { routingContext: undefined, networkAppearance: undefined };
  private readonly beatTimer: Timer;
  private unansweredBeats = 0;
  private warnings = 0;
  /** The message in hand. */
  private received = NOTHING;
  private receivedStart = 0;
  private receivedEnd = 0;
  /** Records what is not a dialog's. */
  private tap: Tap | undefined = undefined;

  constructor(
    readonly environment: LinkHost,
    readonly association: Association,
  ) {
    this.beatTimer = environment.clock.timer(() => this.beat());
  }

  abstract start(): void;
  /** Says what is to be said before the association closes. */
  abstract leave(): void;
  /** Gives false when the role or the state does not expect the message. */
  protected abstract handle(type: M3uaType, message: M3uaMessage): boolean;
  /** Gives false when the state allows no DATA. */
  protected abstract admit(scope: DataScope): boolean;
  protected abstract end(): void;

  onMessage(buffer: Buffer, start: number, end: number): void {
    this.unansweredBeats = 0;
    this.received = buffer;
    this.receivedStart = start;
    this.receivedEnd = end;
    const transfer = readData(buffer, start, end, this, this.inbound);
    if (transfer) this.onData(transfer);
    else this.onOther(buffer.subarray(start, end));
  }

  onClose(reason: string): void {
    this.beatTimer.stop();
    this.received = NOTHING;
    this.end();
    this.environment.onLinkClosed(this, reason);
  }

  arriving(): WireMessage {
    return this.onWire('in', copyOf(this.received, this.receivedStart, this.receivedEnd));
  }

  transfer(transfer: MtpTransfer): void {
    const copy = sendData(this.association, transfer, this.outbound);
    if (copy) transfer.tap!.message(this.onWire('out', copy));
    this.environment.counters.dataOut++;
  }

  /** Sends a management message. With the queue full it is lost, and timers on either side recover. */
  send(message: M3uaMessage): void {
    try {
      const bytes = encodeM3ua(message);
      this.association.send(bytes, 0);
      this.managementTap()?.message(this.onWire('out', bytes));
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
    }
  }

  refuse(errorCode: ErrorCode, details: M3uaParameters = {}): void {
    this.environment.counters.errorsOut++;
    this.lastError = `we sent ERR ${errorCode}`;
    const { routingContext, networkAppearance, diagnosticInformation } = details;
    const octets = diagnosticInformation?.toString('hex');
    this.warn({ errorCode, routingContext: routingContext?.[0], networkAppearance, octets }, 'refused a message');
    this.send({ type: 'ERR', errorCode, ...details });
  }

  /** Heartbeats wait until the ASP is up, so that a slow ASPUP_ACK is not taken for a dead peer. */
  startHeartbeat(): void {
    const { options, timers } = this.environment;
    if ((options.heartbeat ?? options.role === 'asp') && !this.beatTimer.running) this.beatTimer.start(timers.beat);
  }

  private managementTap(): Tap | undefined {
    return this.tap?.live ? this.tap : (this.tap = this.environment.options.tap?.());
  }

  private onWire(direction: 'in' | 'out', bytes: Buffer): WireMessage {
    const { local, remote } = this.association;
    return { direction, layer: 'm3ua', bytes, peer: this.environment.options.name, local, remote };
  }

  private beat(): void {
    if (this.unansweredBeats++ >= MAX_UNANSWERED_BEATS)
      return this.association.close('the peer stopped answering BEAT');
    this.beatTimer.start(this.environment.timers.beat);
    this.send({ type: 'BEAT' });
  }

  private onData(transfer: MtpTransfer): void {
    const { options, counters } = this.environment;
    const { routingContext, networkAppearance } = this.inbound;
    if (conflicts(routingContext, options.routingContext)) {
      this.refuse('invalidRoutingContext', { routingContext: [routingContext] });
    } else if (conflicts(networkAppearance, options.networkAppearance)) {
      this.refuse('invalidNetworkAppearance', { networkAppearance });
    } else if (this.admit(this.inbound)) {
      counters.dataIn++;
      this.environment.deliver(transfer);
    } else {
      this.refuse('unexpectedMessage', routingContext === undefined ? {} : { routingContext: [routingContext] });
    }
  }

  private onOther(bytes: Buffer): void {
    const type = typeOf(bytes[2]!, bytes[3]!);
    if (type !== 'DATA') this.managementTap()?.message(this.arriving());
    const fault = this.faultIn(bytes, type);
    // An ERR is never answered by another (§3.8.1), however broken it is.
    if (fault && type !== 'ERR') this.refuse(fault, { diagnosticInformation: bytes.subarray(0, DIAGNOSTIC_LENGTH) });
  }

  /** Acts on a sound message, and otherwise says what is wrong with it. */
  private faultIn(bytes: Buffer, type: M3uaType | undefined): ErrorCode | undefined {
    if (bytes[0] !== VERSION) return 'invalidVersion';
    if (!SERVED_CLASSES.includes(bytes[2]!)) return 'unsupportedMessageClass';
    if (!type) return 'unsupportedMessageType';
    let message: M3uaMessage;
    try {
      message = decodeM3ua(bytes);
    } catch (error) {
      if (error instanceof DecodeError) return 'parameterFieldError';
      throw error;
    }
    if (missingParameter(type, message)) return 'missingParameter';
    return this.act(type, message) ? undefined : 'unexpectedMessage';
  }

  private act(type: M3uaType, message: M3uaMessage): boolean {
    const { counters } = this.environment;
    if (type === 'DATA') {
      this.inbound.routingContext = message.routingContext?.[0];
      this.inbound.networkAppearance = message.networkAppearance;
      this.onData({ ...message.protocolData!, path: this });
    } else if (type === 'BEAT') {
      this.send({ ...message, type: 'BEAT_ACK' });
    } else if (type === 'ERR') {
      counters.errorsIn++;
      this.lastError = `the peer sent ERR ${message.errorCode}`;
      this.warn({ errorCode: message.errorCode }, 'the peer reported an error');
    } else if (MESSAGES[type][0] === NETWORK_MANAGEMENT) {
      counters.ignored++;
    } else if (type !== 'BEAT_ACK') {
      return this.handle(type, message);
    }
    return true;
  }

  private warn(fields: LogFields, message: string): void {
    const level = this.warnings++ < MAX_WARNINGS ? 'warn' : 'debug';
    this.environment.log[level]({ remote: this.association.remote, ...fields }, message);
  }
}

function conflicts(received: number | undefined, configured: number | undefined): received is number {
  return received !== undefined && configured !== undefined && received !== configured;
}
