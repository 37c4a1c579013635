import { LimitError } from '../../base/errors.js';
import type { Variant } from '../mtp/point-code.js';
import { addressOctets } from './address-cache.js';
import { encodeSccp, MESSAGES, optionalPart, type SccpMessage } from './codec.js';
import { MAX_DATA, type LinkType } from './settings.js';

/** MTP3's 272 octets less the routing label. M3UA could carry more, but the network behind the peer may not. */
const MAX_LENGTHS: Readonly<Record<Variant, number>> = { itu: 268, ansi: 265, japan: 267 };
/** Type, class, three pointers and three lengths. */
export const UDT_OVERHEAD = 8;
/** With the hop counter and a fourth pointer. */
const XUDT_OVERHEAD = 10;
const MAX_SEGMENTS = 16;

export function roomInUdt(addressLength: number, variant: Variant): number {
  return Math.min(255, MAX_LENGTHS[variant] - UDT_OVERHEAD - addressLength);
}

/** Gives a message the form that its link takes: one UDT, XUDT or LUDT, or XUDT segments (Q.714 §4.1). */
export class Segmenter {
  private localReference = 0;

  constructor(private readonly limits: () => { variant: Variant; maxXudtData: number; maxData: number }) {}

  /** The most data in one message. With no `link` type, that is a UDT for a UDT and otherwise an XUDT. */
  room(message: SccpMessage, link: LinkType | undefined): number {
    const { variant, maxXudtData, maxData } = this.limits();
    const type = link ?? plainType(message);
    if (type === 'ludt') return maxData;
    const addresses =
      addressOctets(message.called, 'sccp.called', variant).length +
      addressOctets(message.calling, 'sccp.calling', variant).length;
    if (type === 'udt') return roomInUdt(addresses, variant);
    const optional = optionalPart(message).length;
    const room = MAX_LENGTHS[variant] - XUDT_OVERHEAD - addresses - optional;
    // The pointer to the optional part has one octet, and must reach past the data.
    return Math.min(link ? maxXudtData : 255, room, optional > 0 ? 251 - addresses : 255);
  }

  /** Throws `LimitError` when the data is too long for the link. A service message's is cut short instead. */
  encode(message: SccpMessage, link: LinkType | undefined): Buffer[] {
    const { variant, maxData } = this.limits();
    const { service } = MESSAGES[message.type];
    const type = link ?? (service && message.type === 'LUDTS' ? 'ludt' : plainType(message));
    const room = Math.max(0, this.room(message, type === 'ludt' ? type : link));
    const { length } = message.data;
    if (length > room && !service) {
      if (type === 'udt' && link) {
        throw new LimitError(
          `A long message rule allows only UDT to this point code, which carries ${room} octets, not ${length}.`,
        );
      }
      if (length > maxData) {
        const mend = maxData < MAX_DATA ? ' Raise sccp.maxData.' : '';
        throw new LimitError(`SCCP carries ${maxData} octets at most, not ${length}.${mend}`);
      }
      return this.segments(message, link);
    }
    const fitted: SccpMessage = {
      ...message,
      type: NAMES[type][service ? 1 : 0],
      data: message.data.subarray(0, room),
    };
    if (type === 'udt') fitted.segmentation = fitted.importance = fitted.unknown = undefined;
    else if (fitted.segmentation) fitted.protocolClass = 1;
    return [encodeSccp(fitted, variant)];
  }

  /** XUDTs of nearly equal size (Q.714 §4.1.1.1). */
  private segments(message: SccpMessage, link: LinkType | undefined): Buffer[] {
    const { data, returnOnError } = message;
    // A relayed message keeps its reference, which is unique for its calling address as one of ours might not be.
    const { inSequence, localReference } = message.segmentation ?? {
      inSequence: message.protocolClass === 1,
      localReference: (this.localReference = (this.localReference + 1) & 0xffffff),
    };
    const segmentation = { first: true, inSequence, remaining: 0, localReference };
    const model: SccpMessage = { ...message, type: 'XUDT', protocolClass: 1, segmentation };
    const room = Math.max(0, this.room(model, link));
    const count = Math.ceil(data.length / room);
    if (!(count <= MAX_SEGMENTS)) {
      throw new LimitError(
        `SCCP carries ${room * MAX_SEGMENTS} octets at most between these addresses, not ${data.length}.`,
      );
    }
    const size = Math.ceil(data.length / count);
    return Array.from({ length: count }, (_, index) =>
      encodeSccp(
        {
          ...model,
          // One notice is enough, and only the first segment tells the user which message it was.
          returnOnError: returnOnError && index === 0,
          data: data.subarray(index * size, (index + 1) * size),
          segmentation: { ...segmentation, first: index === 0, remaining: count - 1 - index },
        },
        this.limits().variant,
      ),
    );
  }
}

const NAMES = { udt: ['UDT', 'UDTS'], xudt: ['XUDT', 'XUDTS'], ludt: ['LUDT', 'LUDTS'] } as const;

function plainType({ type }: SccpMessage): LinkType {
  return MESSAGES[type].extended ? 'xudt' : 'udt';
}
