import { copyOf } from '../../base/byte-writer.js';
import type { Timer } from '../../base/clock.js';
import { DecodeError, UnavailableError } from '../../base/errors.js';
import type { LogFields } from '../../base/log.js';
import type { Tap, WireMessage } from '../../base/tap.js';
import type { MtpTransfer } from '../mtp/service.js';
import type { Association, AssociationUser } from '../transport/association.js';
import type { ApplicationServer } from './application-server.js';
import { AspSide } from './asp-side.js';
import { beatAck, decodeM3ua, encodeM3ua, MESSAGES, missingParameter, typeOf, VERSION } from './codec.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import { readData, sendData, type DataScope } from './data.js';
import type { LinkHost } from './hosts.js';
import { Member } from './member.js';
import type { ErrorCode, M3uaParameters } from './parameters.js';
import { SgpSide } from './sgp-side.js';

const NETWORK_MANAGEMENT = MESSAGES.DUNA[0];
const KEY_MANAGEMENT = MESSAGES.REG_REQ[0];
const REQUESTS: readonly M3uaType[] = ['ASPUP', 'ASPDN', 'ASPAC', 'ASPIA', 'REG_REQ', 'DEREG_REQ'];
/** How much of a faulty message an ERR quotes. */
const DIAGNOSTIC_LENGTH = 40;
/** After this many, a connection's faults are logged at debug level. */
const MAX_WARNINGS = 10;
/** §4.3.4.6: a peer that is silent for twice T(beat) is gone. */
const MAX_UNANSWERED_BEATS = 2;

const NOTHING: Buffer = Buffer.alloc(0);

/** M3UA on one association: framing faults, heartbeats and DATA. Its sides keep the ASP states. */
export class Link implements AssociationUser {
  /** One for each application server that it serves. */
  members: readonly Member[] = [];
  /** Where we are the ASP, and where the peer is. A double exchange has both. */
  readonly asp: AspSide | undefined;
  readonly sgp: SgpSide | undefined;
  /** The peer has sent ASPDN, so that its closing is no fault. */
  tookLeave = false;
  closed = false;
  lastError: string | undefined = undefined;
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
    const { role, double } = environment.mode;
    this.asp = role === 'asp' || double ? new AspSide(this) : undefined;
    this.sgp = role === 'sgp' || double ? new SgpSide(this) : undefined;
  }

  get state(): 'active' | 'standby' | 'inactive' | 'down' {
    if (this.members.some(({ carries }) => carries)) return 'active';
    if (this.members.some(({ state }) => state === 'standby')) return 'standby';
    return this.asp?.state === 'up' || this.sgp?.state === 'up' ? 'inactive' : 'down';
  }

  /** Why it carries no traffic, when it does not. */
  get obstacle(): string {
    return this.members[0]?.obstacle ?? `waiting for ${this.sgp?.state === 'up' ? 'REG_REQ' : 'ASPUP'}`;
  }

  start(servers: readonly ApplicationServer[]): void {
    for (const server of servers) this.join(server);
    this.sgp?.start();
    if (this.environment.mode.role === 'asp') this.asp!.start();
  }

  join(server: ApplicationServer): Member {
    const member = new Member(this, server);
    this.members = [...this.members, member];
    server.members.add(member);
    return member;
  }

  /** Serves these configured application servers from now on, and leaves its other traffic alone. */
  serve(servers: readonly ApplicationServer[]): void {
    for (const member of this.members) {
      if (member.server.registered || servers.includes(member.server)) continue;
      member.withdraw();
      this.part(member);
    }
    for (const server of servers) {
      if (this.members.some((member) => member.server === server)) continue;
      const member = this.join(server);
      if (this.asp?.state === 'up') member.on('up');
      if (this.sgp?.state === 'up') member.setRemote('inactive');
    }
  }

  part(member: Member): void {
    this.members = this.members.filter((other) => other !== member);
    member.end();
  }

  onMessage(buffer: Buffer, start: number, end: number): void {
    this.unansweredBeats = 0;
    this.received = buffer;
    this.receivedStart = start;
    this.receivedEnd = end;
    const transfer = readData(buffer, start, end, this.members[0], this.inbound);
    if (transfer) this.onData(transfer);
    else this.onOther(buffer.subarray(start, end));
  }

  onClose(reason: string): void {
    this.beatTimer.stop();
    this.received = NOTHING;
    this.closed = true;
    this.asp?.end();
    this.sgp?.end();
    for (const member of this.members) this.part(member);
    this.environment.onLinkClosed(this, reason);
  }

  arriving(): WireMessage {
    return this.onWire('in', copyOf(this.received, this.receivedStart, this.receivedEnd));
  }

  transfer(transfer: MtpTransfer, scope: DataScope): void {
    const copy = sendData(this.association, transfer, scope);
    if (copy) transfer.tap!.message(this.onWire('out', copy));
    this.environment.counters.dataOut++;
  }

  /** Sends a management message. With the queue full it is lost, and timers on either side recover. */
  send(message: M3uaMessage | Buffer): void {
    try {
      const bytes = Buffer.isBuffer(message) ? message : encodeM3ua(message);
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
    this.unansweredBeats = 0;
    if (!(options.heartbeat ?? this.asp !== undefined)) this.beatTimer.stop();
    else if (!this.beatTimer.running) this.beatTimer.start(timers.beat);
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
    const { routingContext, networkAppearance } = this.inbound;
    const member = this.memberFor(routingContext);
    if (!member) {
      if (routingContext !== undefined) this.refuse('invalidRoutingContext', { routingContext: [routingContext] });
      else this.refuse(this.members.length > 0 ? 'missingParameter' : 'unexpectedMessage');
    } else if (conflicts(networkAppearance, member.server.options.networkAppearance)) {
      this.refuse('invalidNetworkAppearance', { networkAppearance });
    } else if (member.admit(this.inbound)) {
      const { counters, core } = this.environment;
      counters.dataIn++;
      core.deliver(transfer.path === member ? transfer : { ...transfer, path: member }, member);
    } else {
      this.refuse('unexpectedMessage', routingContext === undefined ? {} : { routingContext: [routingContext] });
    }
  }

  /** With several application servers, DATA must name one (§3.3.1). */
  private memberFor(context: number | undefined): Member | undefined {
    const { members } = this;
    if (context === undefined) return members.length === 1 ? members[0] : undefined;
    for (const member of members) if (member.context === context) return member;
    // Only then, since one server's context for the peer may be another's own.
    for (const member of members) if (member.peerContext === context) return member;
    return members.length === 1 && members[0]!.context === undefined ? members[0] : undefined;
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
    if (!this.serves(bytes[2]!)) return 'unsupportedMessageClass';
    if (!type) return 'unsupportedMessageType';
    let message: M3uaMessage;
    try {
      message = decodeM3ua(bytes);
    } catch (error) {
      if (error instanceof DecodeError) return 'parameterFieldError';
      throw error;
    }
    if (missingParameter(type, message)) return 'missingParameter';
    return this.act(type, message, bytes) ? undefined : 'unexpectedMessage';
  }

  private serves(messageClass: number): boolean {
    if (messageClass !== KEY_MANAGEMENT) return messageClass <= MESSAGES.ASPAC[0];
    return this.asp?.registers === true || this.environment.options.registration !== undefined;
  }

  private act(type: M3uaType, message: M3uaMessage, bytes: Buffer): boolean {
    const { counters } = this.environment;
    if (type === 'DATA') {
      this.inbound.routingContext = message.routingContext?.[0];
      this.inbound.networkAppearance = message.networkAppearance;
      this.onData({ ...message.protocolData!, path: undefined });
    } else if (type === 'BEAT') {
      this.send(beatAck(bytes));
    } else if (type === 'ERR') {
      counters.errorsIn++;
      this.lastError = `the peer sent ERR ${message.errorCode}`;
      this.warn({ errorCode: message.errorCode }, 'the peer reported an error');
    } else if (MESSAGES[type][0] === NETWORK_MANAGEMENT) {
      this.environment.core.onNetworkMessage(this, type, message);
    } else if (REQUESTS.includes(type)) {
      return this.sgp?.handle(type, message) ?? false;
    } else if (type !== 'BEAT_ACK') {
      // An IPSP may tell us how it sees our side.
      return this.asp?.handle(type, message) ?? type === 'NTFY';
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
