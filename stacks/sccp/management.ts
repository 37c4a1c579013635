import { DecodeError } from '../../base/errors.js';
import type { MtpPath } from '../mtp/service.js';
import { sentIfPossible, type Core } from './core.js';
import { decodeManagement, encodeManagement, type ManagementMessage, type ManagementType } from './management-codec.js';
import type { Origin } from './reassembly.js';
import { RemoteStatus } from './remote-status.js';
import type { SccpUser, Unitdata } from './service.js';
import { MANAGEMENT_SSN } from './subsystems.js';

/** A point that keeps sending to a failed subsystem is told so no more often than this. */
const REMINDER_INTERVAL_MS = 1000;
const MAX_REMINDERS = 1000;

/** SCCP management (Q.714 §5), the user of subsystem 1. */
export class Management implements SccpUser {
  readonly remote: RemoteStatus;
  private readonly reminded = new Set<number>();
  private remindedSince = -Infinity;

  constructor(private readonly core: Core) {
    this.remote = new RemoteStatus(core, (pointCode, ssn) => this.send({ type: 'SST', ssn, pointCode }, pointCode));
  }

  onUnitdata({ data, remotePointCode, path, sls }: Unitdata): void {
    const { tables, counters, subsystems } = this.core;
    let message: ManagementMessage;
    try {
      message = decodeManagement(data, tables.variant);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      return this.core.drop('malformed', { opc: remotePointCode, reason: error.message });
    }
    counters.managementReceived++;
    const { type, ssn, pointCode } = message;
    if (tables.isLocal(pointCode)) {
      // Silence means prohibited (§5.3.4.3).
      if (type !== 'SST' || !(ssn === MANAGEMENT_SSN || subsystems.userOf(ssn))) return;
      this.send({ type: 'SSA', ssn, pointCode }, remotePointCode!, pointCode, path, sls);
    } else if (type === 'SSA') {
      this.remote.allow(pointCode, ssn);
      this.remote.allow(pointCode, MANAGEMENT_SSN);
    } else if (type === 'SSP' && ssn > MANAGEMENT_SSN) {
      this.remote.prohibit(pointCode, ssn);
    }
  }

  onNotice(): void {
    // Management messages do not ask to be returned.
  }

  /** Tells the concerned points that a subsystem of ours has come or gone (§5.3.7). */
  readonly broadcast = (ssn: number, allowed: boolean): void => {
    for (const dpc of this.concerned()) this.tell(allowed ? 'SSA' : 'SSP', ssn, dpc);
  };

  /** A concerned point that could not be reached, or is new, has missed what was broadcast. */
  catchUp(dpc: number): void {
    const { subsystems } = this.core;
    if (!this.concerned().has(dpc)) return;
    for (const ssn of subsystems.equipped) this.tell(subsystems.userOf(ssn) ? 'SSA' : 'SSP', ssn, dpc);
  }

  /** Answers a message for a subsystem of ours that has failed (§5.3.2.1). */
  remind(ssn: number, { opc, dpc, path }: Origin): void {
    const now = this.core.clock.now();
    if (now - this.remindedSince >= REMINDER_INTERVAL_MS) {
      this.reminded.clear();
      this.remindedSince = now;
    }
    const key = opc * 256 + ssn;
    if (this.reminded.has(key) || this.reminded.size >= MAX_REMINDERS) return;
    this.reminded.add(key);
    this.send({ type: 'SSP', ssn, pointCode: dpc }, opc, dpc, path);
  }

  private concerned(): Set<number> {
    return new Set(this.core.tables.settings.concernedPoints);
  }

  private tell(type: ManagementType, ssn: number, dpc: number): void {
    const sap = this.core.tables.sapFor(dpc, 0, undefined);
    if (sap && this.core.reaches(dpc)) this.send({ type, ssn, pointCode: sap.pointCode }, dpc);
  }

  private send(message: ManagementMessage, dpc: number, from?: number, path?: MtpPath, sls = 0): boolean {
    const { core } = this;
    const opc = core.tables.sapFor(dpc, sls, from)?.pointCode;
    return sentIfPossible(() => {
      const called = { routeOn: 'ssn', pointCode: dpc, ssn: MANAGEMENT_SSN } as const;
      const data = encodeManagement(message, core.tables.variant);
      core.emit({ type: 'UDT', called, calling: { ...called, pointCode: opc }, data }, { dpc, sls, opc, path });
      core.counters.managementSent++;
    });
  }
}
