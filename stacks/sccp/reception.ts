import { EncodeError, LimitError, UnavailableError } from '../../base/errors.js';
import { MAX_HOPS, MESSAGES, RETURN_CAUSES, type ReturnCause, type SccpMessage } from './codec.js';
import { sentIfPossible, type Core } from './core.js';
import { LoopGuard } from './loop-guard.js';
import type { Management } from './management.js';
import { Reassembler, type Origin, type Reassembled } from './reassembly.js';
import { senderOf } from './replies.js';
import type { Route, Router } from './router.js';
import type { SccpAddress, SccpUser } from './service.js';
import { MANAGEMENT_SSN } from './subsystems.js';

const SERVICE_TYPES = { UDT: 'UDTS', XUDT: 'XUDTS', LUDT: 'LUDTS' } as const;

/** What becomes of a connectionless message from a peer: it is delivered, relayed or returned (Q.714 §4). */
export class Reception {
  private readonly reassembler: Reassembler;
  private readonly loops: LoopGuard;

  constructor(
    private readonly core: Core,
    private readonly router: Router,
    private readonly management: Management,
  ) {
    const timeoutMs = (): number => core.tables.timers.reassembly;
    this.reassembler = new Reassembler(core.clock, timeoutMs, (...failure) => this.giveBack(...failure));
    this.loops = new LoopGuard(core.clock, (probe, dpc, sls, opc) => {
      sentIfPossible(() => core.emit(probe, { dpc, sls, opc }));
    });
  }

  userOf(ssn: number = 0): SccpUser | undefined {
    return ssn === MANAGEMENT_SSN ? this.management : this.core.subsystems.userOf(ssn);
  }

  clear(): void {
    this.reassembler.clear();
  }

  onMessage(message: SccpMessage, origin: Origin): void {
    const route = this.routeOf(message, origin.sls);
    if (typeof route === 'string') {
      this.giveBack(message, origin, route);
      const { ssn = 0, routeOn } = message.called;
      if (route === 'subsystemFailure' && routeOn === 'ssn') this.management.remind(ssn, origin);
    } else if (route.dpc === undefined) {
      this.deliver(message, route.called, origin);
    } else {
      this.relay(message, route.called, route.dpc, origin);
    }
  }

  private routeOf({ called, hopCounter }: SccpMessage, sls: number): Route | ReturnCause {
    if (called.routeOn === 'ssn') return this.router.toLocal(called);
    if (hopCounter === 0) return 'hopCounterViolation';
    const route = this.router.translate(called, sls, 'remote');
    if (route) return route;
    // A node with no rules is an end node, and takes every title for its own.
    if (this.core.tables.rules.size === 0 && called.ssn) return this.router.toLocal(called);
    this.core.counters.noTranslation++;
    return this.router.noTranslation(called);
  }

  private deliver(received: SccpMessage, called: SccpAddress, origin: Origin): void {
    const user = this.userOf(called.ssn)!;
    if (MESSAGES[received.type].service) {
      const { calling, data, returnCause, segmentation } = received;
      if (segmentation?.first !== false)
        user.onNotice({ called: calling, calling: called, data, returnCause: returnCause! });
      else this.core.drop('undeliverable', { opc: origin.opc, ssn: called.ssn, returnCause });
      return;
    }
    const message = this.whole(received, origin);
    if (!message) return;
    user.onUnitdata({
      called,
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

  private whole(received: SccpMessage, origin: Origin): Reassembled | undefined {
    if (!received.segmentation) return received;
    const message = this.reassembler.add(received, origin);
    if (message?.earlier) this.core.counters.reassembled++;
    return message;
  }

  private relay(received: SccpMessage, called: SccpAddress, dpc: number, origin: Origin): void {
    const { core } = this;
    const link = core.tables.linkTo(dpc);
    const { segmentation, type } = received;
    let source: SccpMessage | undefined = received;
    try {
      let onward = this.onward(received, called, origin);
      if (segmentation && !MESSAGES[type].service && !this.passesAsItIs(onward, received, dpc, origin)) {
        if (!(source = this.whole(received, origin))) return;
        onward = this.onward(source, called, origin);
        onward.segmentation = { ...source.segmentation!, remaining: 0 };
      }
      const counted = onward.hopCounter !== undefined && link !== 'udt';
      const verdict = counted ? 'passes' : this.loops.judge(onward, dpc, origin.sls, origin.dpc);
      if (verdict === 'probeBack') return;
      if (onward.hopCounter === 0 || verdict === 'loops') {
        core.counters.loops++;
        return this.giveBack(source, origin, 'hopCounterViolation');
      }
      core.emit(onward, { dpc, sls: origin.sls, opc: origin.dpc });
      core.counters.relayed++;
    } catch (error) {
      this.giveBack(source ?? received, origin, this.causeOf(error, dpc));
    }
  }

  private onward(message: SccpMessage, called: SccpAddress, { opc }: Origin): SccpMessage {
    const { type, calling, hopCounter } = message;
    // §2.7.5.1: past us, the routing label no longer says who sent it.
    const named = calling.routeOn === 'ssn' && !calling.pointCode ? { ...calling, pointCode: opc } : calling;
    return {
      // Only a long message rule says that the next node takes LUDTS.
      type: type === 'LUDTS' ? 'XUDTS' : type,
      protocolClass: message.protocolClass,
      returnOnError: message.returnOnError,
      returnCause: message.returnCause,
      called,
      calling: this.router.withoutPointCode(named),
      data: message.data,
      segmentation: message.segmentation,
      importance: message.importance,
      unknown: message.unknown,
      hopCounter: hopCounter && Math.min(hopCounter, MAX_HOPS) - 1,
    };
  }

  /** A segment goes on alone if the link takes it. The first is the longest, and decides for the rest. */
  private passesAsItIs(onward: SccpMessage, received: SccpMessage, dpc: number, origin: Origin): boolean {
    const link = this.core.tables.linkTo(dpc);
    if (link === 'udt' || link === 'ludt' || this.reassembler.awaits(received, origin)) return false;
    if (onward.data.length <= this.core.segmenter.room(onward, link)) return true;
    if (onward.segmentation!.first) return false;
    throw new LimitError('A segment is longer than the first of its message.');
  }

  private causeOf(error: unknown, dpc: number): ReturnCause {
    if (error instanceof UnavailableError) return this.core.reaches(dpc) ? 'networkCongestion' : 'mtpFailure';
    if (error instanceof EncodeError) return 'errorInLocalProcessing';
    if (!(error instanceof LimitError)) throw error;
    return this.core.tables.linkTo(dpc) === 'udt' ? 'segmentationNotSupported' : 'segmentationFailure';
  }

  /** The message return procedure (§4.2). A service message never asks for it. */
  private giveBack(message: SccpMessage, { opc, dpc, sls, path }: Origin, cause: ReturnCause): void {
    const { called, calling, data, segmentation } = message;
    const returnCause = RETURN_CAUSES[cause];
    this.core.drop('undeliverable', { opc, ssn: called.ssn, returnCause, cause });
    if (!message.returnOnError || segmentation?.first === false) return;
    const type = SERVICE_TYPES[message.type as keyof typeof SERVICE_TYPES];
    const service: SccpMessage = { type, returnCause, called: calling, calling: called, data, segmentation };
    const hop = { dpc: senderOf(calling, opc), sls, opc: dpc, path };
    if (sentIfPossible(() => this.core.emit(service, hop))) this.core.counters.returned++;
  }
}
