import type { Clock } from '../../base/clock.js';
import { DecodeError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Variant } from '../mtp/point-code.js';
import type { MtpProvider, MtpStatus, MtpTransfer, MtpUser } from '../mtp/service.js';
import { addressOctets, internAddress } from './address-cache.js';
import { decodeSccp, isConnectionless, MESSAGES, RETURN_ON_ERROR, type SccpMessage } from './codec.js';
import { decodeConnection, encodeConnection, isConnectionOriented } from './connection-codec.js';
import { Core, noPointCode, sentIfPossible, SERVICE_INDICATOR } from './core.js';
import { Management } from './management.js';
import { Origination } from './origination.js';
import { addressPart, dataPart } from './parts.js';
import { Reception } from './reception.js';
import { refusalOf } from './refusal.js';
import { senderOf } from './replies.js';
import { Router } from './router.js';
import { roomInUdt, UDT_OVERHEAD } from './segmentation.js';
import type { SccpAddress, SccpProvider, SccpUser, Unitdata } from './service.js';
import type { SccpSettings, SccpView } from './settings.js';
import { MANAGEMENT_SSN, Subsystems } from './subsystems.js';
import { Tables } from './tables.js';

export { SCCP_TIMERS } from './settings.js';

export interface SccpOptions extends SccpSettings {
  readonly mtp: MtpProvider;
  readonly clock: Clock;
  readonly log: Log;
  /** Bindings that outlast this stack. */
  readonly subsystems?: Subsystems;
}

/** Connectionless SCCP (Q.714), at an end node or a relay. It binds itself to `mtp`. */
export class SccpStack implements SccpProvider, MtpUser {
  readonly counters: Core['counters'];
  private readonly core: Core;
  private readonly management: Management;
  private readonly reception: Reception;
  private readonly origination: Origination;
  private readonly localAddresses = new Map<number, SccpAddress>();

  constructor({ mtp, clock, log, subsystems = new Subsystems(), ...settings }: SccpOptions) {
    const core = (this.core = new Core(new Tables(settings), subsystems, mtp, clock, log));
    this.counters = core.counters;
    this.management = new Management(core);
    const router = new Router(core, this.management.remote);
    this.reception = new Reception(core, router, this.management);
    this.origination = new Origination(core, router);
    subsystems.onChange = this.management.broadcast;
    mtp.bind(SERVICE_INDICATOR, this);
  }

  /** Takes effect at once. Bindings, half-assembled messages and what is known of remote subsystems all stay. */
  reconfigure(settings: SccpSettings): void {
    const told = new Set(this.core.tables.settings.concernedPoints);
    this.core.tables = new Tables(settings);
    this.localAddresses.clear();
    for (const dpc of new Set(settings.concernedPoints)) if (!told.has(dpc)) this.management.catchUp(dpc);
  }

  view(): SccpView {
    const { subsystems } = this.core;
    const localSubsystems = [...subsystems.equipped].map((ssn) => ({ ssn, allowed: !!subsystems.userOf(ssn) }));
    return { localSubsystems, ...this.management.remote.view() };
  }

  /** Ends the stack: it forgets what is under way, so that no timer is left running. */
  reset(): void {
    const { subsystems } = this.core;
    if (subsystems.onChange === this.management.broadcast) subsystems.onChange = undefined;
    this.reception.clear();
    this.origination.clear();
    this.management.remote.clear();
  }

  bind(ssn: number, user: SccpUser): () => void {
    return this.core.subsystems.bind(ssn, user);
  }

  localAddress(ssn: number): SccpAddress {
    let address = this.localAddresses.get(ssn);
    if (!address) {
      const { settings, main, variant } = this.core.tables;
      const { globalTitle } = settings;
      if (globalTitle) address = { routeOn: 'gt', ssn, globalTitle };
      else if (main) address = { routeOn: 'ssn', pointCode: main.pointCode, ssn };
      else throw noPointCode();
      this.localAddresses.set(ssn, (address = internAddress(address, variant)));
    }
    return address;
  }

  maxUnsegmented(called: SccpAddress, calling: SccpAddress): number {
    const { tables, segmenter } = this.core;
    const { variant } = tables;
    const dpc = called.pointCode;
    if (dpc !== undefined && tables.linkTo(dpc) === 'xudt') {
      return segmenter.room({ type: 'XUDT', called, calling, data: Buffer.alloc(0) }, 'xudt');
    }
    const length = addressOctets(called, 'sccp.called', variant).length;
    return roomInUdt(length + addressOctets(calling, 'sccp.calling', variant).length, variant);
  }

  send(message: Unitdata): void {
    this.origination.send(message);
  }

  onTransfer(transfer: MtpTransfer): void {
    const { core, reception } = this;
    const { tables } = core;
    const { data: bytes, opc, dpc } = transfer;
    core.counters.received++;
    if (!tables.isLocal(dpc)) return core.drop('wrongPointCode', { opc, dpc });
    let unitdata: Unitdata | undefined;
    let message: SccpMessage | undefined;
    try {
      unitdata = readUdt(transfer, tables);
      if (!unitdata || !reception.userOf(unitdata.called.ssn)) {
        if (bytes.length > 0 && !isConnectionless(bytes[0]!)) return this.refuse(transfer, tables.variant);
        message = decodeSccp(bytes, tables.variant);
      }
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      return core.drop('malformed', { opc, reason: error.message });
    }
    if (message) reception.onMessage(message, transfer);
    else reception.userOf(unitdata!.called.ssn)!.onUnitdata(unitdata!);
  }

  onPause(dpc: number): void {
    this.management.remote.onPause(dpc);
  }

  onResume(dpc: number): void {
    this.management.remote.onResume(dpc);
    this.management.catchUp(dpc);
  }

  onStatus(status: MtpStatus): void {
    if (status.kind === 'userUnavailable' && status.si === SERVICE_INDICATOR) {
      this.management.remote.prohibit(status.dpc, MANAGEMENT_SSN);
    }
  }

  private refuse({ data: bytes, opc, dpc, sls, path }: MtpTransfer, variant: Variant): void {
    const { core } = this;
    const message = isConnectionOriented(bytes[0]) ? decodeConnection(bytes, variant) : undefined;
    core.drop('unsupported', { opc, type: message?.type ?? bytes[0] });
    const refusal = message && refusalOf(message, (ssn) => core.subsystems.equipped.has(ssn));
    if (!refusal) return;
    if (refusal.type === 'CREF') core.counters.connectionsRefused++;
    // A relay that passed the request on without taking part named its sender in the calling address.
    const to = message.calling ? senderOf(message.calling, opc) : opc;
    sentIfPossible(() => core.transfer(encodeConnection(refusal, variant), to, sls, dpc, path));
  }
}

/** The lean path: a UDT that needs no translation, straight to its primitive. Anything else gives undefined. */
function readUdt({ data: bytes, sls, opc, path }: MtpTransfer, { variant, rules }: Tables): Unitdata | undefined {
  if (bytes.length < UDT_OVERHEAD || bytes[0] !== MESSAGES.UDT.code || (bytes[1]! & 0x0f) > 1) return undefined;
  const called = addressPart(bytes, 2, 'sccp.called', variant);
  if (called.routeOn === 'gt' && rules.size > 0) return undefined;
  const calling = addressPart(bytes, 3, 'sccp.calling', variant);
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
