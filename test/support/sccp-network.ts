import { UnavailableError } from '../../base/errors.js';
import { FakeClock } from '../../base/fake-clock.js';
import { sccpConfig } from '../../resource-adaptors/ss7/sccp-config.js';
import { sccpSettings } from '../../resource-adaptors/ss7/sccp-settings.js';
import type { Variant } from '../../stacks/mtp/point-code.js';
import type { MtpTransfer } from '../../stacks/mtp/service.js';
import { decodeSccp, encodeSccp, type SccpMessage } from '../../stacks/sccp/codec.js';
import { decodeManagement } from '../../stacks/sccp/management-codec.js';
import type { Notice, SccpAddress, Unitdata } from '../../stacks/sccp/service.js';
import { SccpStack } from '../../stacks/sccp/stack.js';
import { recordingLog } from './recording-log.js';

export const title = (digits: string, ssn?: number, kind: object = {}): SccpAddress => ({
  routeOn: 'gt',
  ssn,
  globalTitle: { digits, translationType: 0, numberingPlan: 1, natureOfAddress: 4, ...kind },
});
export const at = (pointCode: number, ssn: number): SccpAddress => ({ routeOn: 'ssn', pointCode, ssn });

/** SCCP stacks, each configured as a descriptor would, on an MTP that joins them all. Messages wait for `flush`. */
export class SccpNetwork {
  readonly clock = new FakeClock();
  /** Everything sent, in order. */
  readonly passed: MtpTransfer[] = [];
  private readonly stacks = new Map<number, SccpStack>();
  private readonly down = new Set<number>();
  private delivered = 0;
  private shown = 0;

  constructor(readonly variant: Variant = 'itu') {}

  node(pointCode: number, sccp: object = {}, entity: object = {}) {
    const settings = (tables: object) =>
      sccpSettings({
        variant: this.variant,
        pointCode,
        networkIndicator: 2,
        ...entity,
        sccp: sccpConfig.parse(tables),
      });
    const mtp = {
      bind: () => () => undefined,
      reachable: (dpc: number) => !this.down.has(dpc),
      transfer: (transfer: MtpTransfer) => {
        if (this.down.has(transfer.dpc)) throw new UnavailableError('No route.');
        this.passed.push(transfer);
      },
    };
    const stack = new SccpStack({ ...settings(sccp), mtp, clock: this.clock, log: recordingLog() });
    this.stacks.set(pointCode, stack);
    const [got, notices]: [Unitdata[], Notice[]] = [[], []];
    const bind = (ssn: number) =>
      stack.bind(ssn, { onUnitdata: (one) => void got.push(one), onNotice: (one) => void notices.push(one) });
    const send = (called: SccpAddress, change: Partial<Unitdata> = {}) => {
      const flags = { inSequence: true, returnOnError: true, sls: 0, remotePointCode: undefined, path: undefined };
      stack.send({ called, calling: at(pointCode, 8), data: Buffer.from('hello'), ...flags, ...change });
      this.flush();
    };
    return { stack, got, notices, bind, send, reconfigure: (tables: object) => stack.reconfigure(settings(tables)) };
  }

  /** A message from a peer that has no stack here. */
  inject(opc: number, dpc: number, message: Partial<SccpMessage> | Buffer, sls = 0): void {
    const usual = { type: 'UDT', returnOnError: true, calling: at(opc, 8), data: Buffer.from('hello') };
    const data = Buffer.isBuffer(message) ? message : encodeSccp({ ...usual, ...message } as SccpMessage, this.variant);
    this.stacks.get(dpc)!.onTransfer({ opc, dpc, si: 3, ni: 2, mp: 0, sls, data, path: undefined });
    this.flush();
  }

  flush(): void {
    while (this.delivered < this.passed.length) {
      if (this.delivered > 100_000) throw new Error('The network does not go quiet.');
      const transfer = this.passed[this.delivered++]!;
      this.stacks.get(transfer.dpc)?.onTransfer(transfer);
    }
  }

  wait(ms: number): void {
    this.clock.advanceSync(ms);
    this.flush();
  }

  pause(pointCode: number): void {
    this.down.add(pointCode);
    for (const [own, stack] of this.stacks) if (own !== pointCode) stack.onPause(pointCode);
  }

  resume(pointCode: number): void {
    this.down.delete(pointCode);
    for (const [own, stack] of this.stacks) if (own !== pointCode) stack.onResume(pointCode);
    this.flush();
  }

  /** What was sent since this or `ladder` was last called. */
  sent(): (SccpMessage & { opc: number; dpc: number })[] {
    this.flush();
    const fresh = this.passed.slice(this.shown, (this.shown = this.passed.length));
    return fresh.map(({ data, opc, dpc }) => ({ ...decodeSccp(data, this.variant), opc, dpc }));
  }

  /** Such as `1>2 UDT`, `2>1 UDTS 4` or `2>1 SSP 8@2`. */
  ladder(): string[] {
    return this.sent().map(({ opc, dpc, type, called, data, returnCause }) => {
      if (called.ssn !== 1) return `${opc}>${dpc} ${type} ${returnCause ?? ''}`.trim();
      const management = decodeManagement(data, this.variant);
      return `${opc}>${dpc} ${management.type} ${management.ssn}@${management.pointCode}`;
    });
  }
}
