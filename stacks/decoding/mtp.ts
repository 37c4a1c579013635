// MTP3 and what carries it in captures. These are only read, so they are not rows of LAYERS.
import { ByteReader } from '../../base/byte-reader.js';
import type { Fields, Layer, Reading } from './layer.js';

export type ReadOnlyLayer = Pick<Layer, 'name' | 'decode'>;

const LINK_STATES = ['O', 'N', 'E', 'OS', 'PO', 'B'];
const LONGEST_INDICATED = 63;

/** RFC 4165 §2.3.2, from 1. */
const M2PA_STATES =
  'alignment provingNormal provingEmergency ready processorOutage processorRecovered busy busyEnded outOfService'.split(
    ' ',
  );

/** By class, from type 1; those of class 0 from type 0 (RFC 3331 §3.1.4). */
const M2UA_TYPES: Readonly<Record<number, string>> = {
  0: 'ERR NTFY',
  3: 'ASPUP ASPDN BEAT ASPUP_ACK ASPDN_ACK BEAT_ACK',
  4: 'ASPAC ASPIA ASPAC_ACK ASPIA_ACK',
  6:
    'DATA ESTABLISH_REQ ESTABLISH_CONF RELEASE_REQ RELEASE_CONF RELEASE_IND STATE_REQ STATE_CONF STATE_IND ' +
    'RETRIEVAL_REQ RETRIEVAL_CONF RETRIEVAL_IND RETRIEVAL_COMPLETE_IND CONGESTION_IND DATA_ACK',
  10: 'REG_REQ REG_RSP DEREG_REQ DEREG_RSP',
};
const M2UA_TAG = { interfaceId: 0x0001, protocolData: 0x0300, ttcProtocolData: 0x0301 } as const;
const M3UA_DRAFT_PROTOCOL_DATA = 0x0002;

function labelOf(reader: ByteReader, variant: string | undefined): Fields {
  if (variant === 'ansi' || variant === 'japan') {
    const width = variant === 'ansi' ? 3 : 2;
    const [dpc, opc] = ['dpc', 'opc'].map((field) => reader.bytes(width, field).readUIntLE(0, width));
    return { opc, dpc, sls: reader.u8('sls') & (variant === 'ansi' ? 0xff : 0x0f) };
  }
  const label = reader.bytes(4, 'label').readUInt32LE();
  return { opc: (label >> 14) & 0x3fff, dpc: label & 0x3fff, sls: label >>> 28 };
}

/** From the service information octet (Q.704 §2.2, §14.2). */
function readMtp3(bytes: Buffer, reading: Reading): Fields {
  const reader = new ByteReader(bytes, 'mtp3');
  const sio = reader.u8('sio');
  const si = sio & 0x0f;
  const label = labelOf(reader, reading.hint.variant?.toLowerCase());
  const payload = reading.payload(bytes.subarray(reader.offset), { si });
  return { ...label, si, ni: sio >> 6, mp: (sio >> 4) & 3, ...payload };
}

/** The header that the adaptation layers share, and a reader of what follows it. */
function openMessage(bytes: Buffer, name: string): { kind: number; type: number; body: ByteReader } {
  const reader = new ByteReader(bytes, name);
  if (reader.u16('version') >> 8 !== 1) reader.fail('version', 'is not 1', 0);
  const [kind, type] = [reader.u8('class'), reader.u8('type')];
  return { kind, type, body: reader.section(reader.u32('length') - 8, 'length') };
}

function* parametersIn(body: ByteReader): Generator<[tag: number, value: Buffer]> {
  while (body.remaining > 0) {
    const [tag, length] = [body.u16('tag'), body.u16('length')];
    yield [tag, body.bytes(length - 4, 'parameter')];
    body.skip(Math.min(-length & 3, body.remaining), 'padding');
  }
}

export const mtp3: ReadOnlyLayer = { name: 'mtp3', decode: readMtp3 };

/** Q.703 §2.2, without flags. */
export const mtp2: ReadOnlyLayer = {
  name: 'mtp2',
  decode(bytes, reading) {
    const reader = new ByteReader(bytes, 'mtp2');
    const numbers = { bsn: reader.u8('bsn') & 0x7f, fsn: reader.u8('fsn') & 0x7f };
    const length = reader.u8('length') & 0x3f;
    if (length === 0) return { type: 'FISU', ...numbers };
    const body = reader.bytes(length < LONGEST_INDICATED ? length : reader.remaining, 'length');
    if (length <= 2) return { type: 'LSSU', ...numbers, status: LINK_STATES[body[0]! & 7] ?? body[0] };
    return { type: 'MSU', ...numbers, mtp3: readMtp3(body, reading) };
  },
};

export const m2pa: ReadOnlyLayer = {
  name: 'm2pa',
  decode(bytes, reading) {
    const { kind, type, body } = openMessage(bytes, 'm2pa');
    if (kind !== 11 || (type !== 1 && type !== 2)) body.fail('type', `${kind}/${type} is not one of M2PA's`, 2);
    const numbers = { bsn: body.u32('bsn') & 0xffffff, fsn: body.u32('fsn') & 0xffffff };
    if (type === 2) {
      const state = body.u32('state');
      return { type: 'LINK_STATUS', ...numbers, status: M2PA_STATES[state - 1] ?? state };
    }
    if (body.remaining === 0) return { type: 'ACK', ...numbers };
    const priority = body.u8('priority') >> 6;
    return { type: 'DATA', ...numbers, priority, mtp3: readMtp3(body.bytes(body.remaining, 'data'), reading) };
  },
};

export const m2ua: ReadOnlyLayer = {
  name: 'm2ua',
  decode(bytes, reading) {
    const { kind, type, body } = openMessage(bytes, 'm2ua');
    const message: Fields = { type: M2UA_TYPES[kind]?.split(' ')[kind === 0 ? type : type - 1] ?? `${kind}/${type}` };
    const parameters: Fields[] = [];
    for (const [tag, value] of parametersIn(body)) {
      if (tag === M2UA_TAG.interfaceId && value.length === 4) message.interfaceId ??= value.readUInt32BE();
      else if (tag === M2UA_TAG.protocolData) message.mtp3 = readMtp3(value, reading);
      else if (tag === M2UA_TAG.ttcProtocolData) message.mtp3 = readMtp3(value.subarray(1), reading);
      else parameters.push({ tag, hex: value });
    }
    return parameters.length > 0 ? { ...message, parameters } : message;
  },
};

/** The DATA of M3UA's early drafts, which holds MTP3's own octets. */
export const draftM3ua: ReadOnlyLayer = {
  name: 'm3ua',
  decode(bytes, reading) {
    const { kind, type, body } = openMessage(bytes, 'm3ua');
    const found = [...parametersIn(body)].find(([tag]) => tag === M3UA_DRAFT_PROTOCOL_DATA);
    if (kind !== 1 || type !== 1 || !found) return body.fail('protocolData', 'is missing');
    return { type: 'DATA', draft: true, mtp3: readMtp3(found[1], reading) };
  },
};
