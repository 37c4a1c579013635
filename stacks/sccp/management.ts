import { MAX_POINT_CODE } from './address.js';
import type { SccpProvider, SccpUser, Unitdata } from './service.js';
import { MANAGEMENT_SSN } from './subsystems.js';

// Q.713 §5: format identifier, affected subsystem, affected point code, multiplicity indicator.
const SSA = 1;
const SST = 3;
const LENGTH = 5;

/** SCCP management. It answers a status test for a subsystem that is bound; silence means prohibited (Q.714 §5.3.4). */
export class Management implements SccpUser {
  constructor(
    private readonly sccp: SccpProvider,
    private readonly pointCode: number,
    private readonly isBound: (ssn: number) => boolean,
  ) {}

  onUnitdata(message: Unitdata): void {
    const { data } = message;
    if (data.length < LENGTH || data[0] !== SST) return;
    if ((data.readUInt16LE(2) & MAX_POINT_CODE) !== this.pointCode || !this.isBound(data[1]!)) return;
    this.sccp.send({
      ...message,
      called: message.calling,
      calling: { routeOn: 'ssn', pointCode: this.pointCode, ssn: MANAGEMENT_SSN },
      data: Buffer.of(SSA, data[1]!, data[2]!, data[3]!, 0),
      inSequence: false,
      returnOnError: false,
    });
  }

  onNotice(): void {
    // Management messages do not ask to be returned.
  }
}
