import { decodeSccp, encodeSccp, type SccpMessage } from '../sccp/codec.js';
import type { Layer } from './layer.js';

const SERVICE_INDICATOR = 3;

export const sccp: Layer = {
  name: 'sccp',
  rides: ({ si }) => si === SERVICE_INDICATOR,
  decode(bytes, reading) {
    const { data, ...header } = decodeSccp(bytes);
    const { called, calling, segmentation } = header;
    if (segmentation && !(segmentation.first && segmentation.remaining === 0)) {
      return { ...header, data, unread: 'one segment of a longer message' };
    }
    return { ...header, ...reading.payload(data, { ssns: [called.ssn, calling.ssn] }) };
  },
  encode: (value, writing) => encodeSccp(writing.withPayload(value, 'sccp') as unknown as SccpMessage),
};
