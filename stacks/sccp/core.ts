import type { Clock } from '../../base/clock.js';
import { EncodeError, LimitError, UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Tap } from '../../base/tap.js';
import type { MtpPath, MtpProvider } from '../mtp/service.js';
import type { SccpMessage } from './codec.js';
import { Segmenter } from './segmentation.js';
import type { Subsystems } from './subsystems.js';
import type { Tables } from './tables.js';

export const SERVICE_INDICATOR = 3;
/** Drops of one kind are all counted, but logged no more often than this. */
const WARNING_INTERVAL_MS = 10_000;

const DROPS = {
  malformed: 'dropped an SCCP message that could not be read',
  unsupported: 'refused an SCCP message of a type that is not served',
  wrongPointCode: 'dropped an SCCP message for another point code',
  undeliverable: 'could not deliver an SCCP message',
} as const;
type Drop = keyof typeof DROPS;

/** Where a message is to go. `opc` is the point code of ours to send from, if there is a choice. */
export interface Hop {
  readonly dpc: number;
  readonly sls: number;
  readonly opc?: number;
  readonly path?: MtpPath;
  readonly tap?: Tap;
}

/** What the functional blocks of a stack share: the tables, the counters and the way out to MTP. */
export class Core {
  readonly counters = {
    received: 0,
    sent: 0,
    malformed: 0,
    unsupported: 0,
    wrongPointCode: 0,
    undeliverable: 0,
    translated: 0,
    noTranslation: 0,
    failedOver: 0,
    relayed: 0,
    returned: 0,
    loops: 0,
    segmented: 0,
    reassembled: 0,
    connectionsRefused: 0,
    managementReceived: 0,
    managementSent: 0,
  };
  readonly segmenter = new Segmenter(() => this.tables.parameters);
  private readonly warnedAt = new Map<Drop, number>();

  constructor(
    public tables: Tables,
    readonly subsystems: Subsystems,
    readonly mtp: MtpProvider,
    readonly clock: Clock,
    readonly log: Log,
  ) {}

  /** Sends a message in the form that its link takes. Throws `UnavailableError`, `LimitError` or `EncodeError`. */
  emit(message: SccpMessage, { dpc, sls, opc, path, tap }: Hop): void {
    const pieces = this.segmenter.encode(message, this.tables.linkTo(dpc));
    for (const bytes of pieces) this.transfer(bytes, dpc, sls, opc, path, tap);
    if (pieces.length > 1) this.counters.segmented++;
  }

  transfer(data: Buffer, dpc: number, sls: number, opc?: number, path?: MtpPath, tap?: Tap): void {
    const sap = this.tables.sapFor(dpc, sls, opc);
    if (!sap) throw noPointCode();
    const { pointCode, networkIndicator: ni } = sap;
    this.mtp.transfer({ opc: pointCode, dpc, si: SERVICE_INDICATOR, ni, mp: 0, sls: sls & 0xff, data, path, tap });
    this.counters.sent++;
  }

  reaches(dpc: number): boolean {
    return this.mtp.reachable?.(dpc) ?? true;
  }

  drop(kind: Drop, fields: object): void {
    const count = ++this.counters[kind];
    const now = this.clock.now();
    if (now - (this.warnedAt.get(kind) ?? -Infinity) < WARNING_INTERVAL_MS) return;
    this.warnedAt.set(kind, now);
    this.log.warn({ ...fields, count }, DROPS[kind]);
  }
}

export function noPointCode(): UnavailableError {
  return new UnavailableError('This signalling point has no point code yet. Set pointCode, or add a sap.');
}

/** For a message that nobody waits on: its peer may have gone, or have an address that ours cannot hold. */
export function sentIfPossible(send: () => void): boolean {
  try {
    send();
    return true;
  } catch (error) {
    if (error instanceof UnavailableError || error instanceof EncodeError || error instanceof LimitError) return false;
    throw error;
  }
}
