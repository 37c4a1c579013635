import { checkedRecord } from '../../base/encode-checks.js';
import { decodeM3ua, encodeM3ua, type M3uaMessage } from '../m3ua/codec.js';
import type { Layer } from './layer.js';

export const m3ua: Layer = {
  name: 'm3ua',
  decode(bytes, reading) {
    const message = decodeM3ua(bytes);
    if (!message.protocolData) return { ...message };
    const { data, ...label } = message.protocolData;
    return { ...message, protocolData: { ...label, ...reading.payload(data, { si: label.si }) } };
  },
  encode(value, writing) {
    const path = 'm3ua.protocolData';
    const given = value.protocolData;
    const protocolData = given === undefined ? undefined : writing.withPayload(checkedRecord(given, path), path);
    return encodeM3ua({ ...value, protocolData } as M3uaMessage);
  },
};
