import { copyOf } from '../../base/byte-writer.js';
import type { MtpPath, MtpTransfer } from '../mtp/service.js';
import type { Association } from '../transport/association.js';
import { HEADER_LENGTH, MESSAGES, VERSION } from './codec.js';
import { PARAMETERS } from './parameters.js';

// DATA is nearly all the traffic, so it bypasses the tables.

const DATA_HEADER = (VERSION << 24) | (MESSAGES.DATA[0] << 8) | MESSAGES.DATA[1];
const NETWORK_APPEARANCE = (PARAMETERS.networkAppearance.tag << 16) | 8;
const ROUTING_CONTEXT = (PARAMETERS.routingContext.tag << 16) | 8;
const PROTOCOL_DATA = PARAMETERS.protocolData.tag;
/** Tag, length, OPC, DPC, SI, NI, MP and SLS. */
const LABEL_LENGTH = 16;

export const MAX_USER_DATA = 65_536 - HEADER_LENGTH - 16 - LABEL_LENGTH;

/** The parameters of DATA that say where it belongs. */
export interface DataScope {
  routingContext: number | undefined;
  networkAppearance: number | undefined;
}

const word = (b: Buffer, at: number): number => (b[at]! << 24) | (b[at + 1]! << 16) | (b[at + 2]! << 8) | b[at + 3]!;

/** Reads a usual DATA and fills `scope`. Anything else gives undefined, and is for `decodeM3ua`. */
export function readData(
  buffer: Buffer,
  start: number,
  end: number,
  path: MtpPath | undefined,
  scope: DataScope,
): MtpTransfer | undefined {
  if (word(buffer, start) !== DATA_HEADER) return undefined;
  scope.routingContext = scope.networkAppearance = undefined;
  let label = -1;
  let dataEnd = 0;
  let at = start + HEADER_LENGTH;
  while (at + 8 <= end) {
    const head = word(buffer, at);
    const length = head & 0xffff;
    if (head === ROUTING_CONTEXT) scope.routingContext ??= word(buffer, at + 4) >>> 0;
    else if (head === NETWORK_APPEARANCE) scope.networkAppearance ??= word(buffer, at + 4) >>> 0;
    else if (head >>> 16 !== PROTOCOL_DATA || label >= 0 || length < LABEL_LENGTH) return undefined;
    else {
      label = at;
      dataEnd = at + length;
    }
    at += (length + 3) & ~3;
  }
  if (label < 0 || at < end || dataEnd > end) return undefined;
  return {
    opc: word(buffer, label + 4) >>> 0,
    dpc: word(buffer, label + 8) >>> 0,
    si: buffer[label + 12]!,
    ni: buffer[label + 13]!,
    mp: buffer[label + 14]!,
    sls: buffer[label + 15]!,
    data: buffer.subarray(label + LABEL_LENGTH, dataEnd),
    path,
  };
}

/** Writes DATA straight into the association's send queue. Gives a copy if the transfer has a tap. */
export function sendData(association: Association, transfer: MtpTransfer, scope: DataScope): Buffer | undefined {
  const { routingContext, networkAppearance } = scope;
  const { data, sls } = transfer;
  const padding = -data.length & 3;
  const optional = (routingContext === undefined ? 0 : 8) + (networkAppearance === undefined ? 0 : 8);
  const length = HEADER_LENGTH + optional + LABEL_LENGTH + data.length + padding;
  // Stream 0 is for management wherever there is another (§1.4.7).
  const { streams } = association;
  const writer = association.compose(length, streams > 1 ? 1 + (sls % (streams - 1)) : 0);
  writer.u32(DATA_HEADER);
  writer.u32(length);
  if (networkAppearance !== undefined) {
    writer.u32(NETWORK_APPEARANCE);
    writer.u32(networkAppearance);
  }
  if (routingContext !== undefined) {
    writer.u32(ROUTING_CONTEXT);
    writer.u32(routingContext);
  }
  writer.u32((PROTOCOL_DATA << 16) | (LABEL_LENGTH + data.length));
  writer.u32(transfer.opc);
  writer.u32(transfer.dpc);
  writer.u32((transfer.si << 24) | (transfer.ni << 16) | (transfer.mp << 8) | (sls & 0xff));
  writer.bytes(data);
  for (let i = 0; i < padding; i++) writer.u8(0);
  return transfer.tap && copyOf(writer.buffer, writer.length - length, writer.length);
}
