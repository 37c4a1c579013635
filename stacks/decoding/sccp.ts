import { DecodeError, EncodeError } from '../../base/errors.js';
import { VARIANTS, type Variant } from '../mtp/point-code.js';
import { decodeSccp, encodeSccp, type SccpMessage } from '../sccp/codec.js';
import { CONNECTION_MESSAGES, decodeConnection, encodeConnection } from '../sccp/connection-codec.js';
import { isConnectionOriented, type ConnectionMessage } from '../sccp/connection-codec.js';
import { decodeManagement, encodeManagement, type ManagementMessage } from '../sccp/management-codec.js';
import { MANAGEMENT_SSN } from '../sccp/subsystems.js';
import type { Fields, Layer, Reading } from './layer.js';

const SERVICE_INDICATOR = 3;

function variantOf(name: unknown = 'itu'): Variant | undefined {
  return VARIANTS.find((variant) => typeof name === 'string' && variant === name.toLowerCase());
}

function connectionless(bytes: Buffer, variant: Variant, reading: Reading): Fields {
  const { data, ...header } = decodeSccp(bytes, variant);
  const { called, calling, segmentation } = header;
  if (segmentation && !(segmentation.first && segmentation.remaining === 0)) {
    return { ...header, data, unread: 'one segment of a longer message' };
  }
  if (called.ssn !== MANAGEMENT_SSN)
    return { ...header, ...reading.payload(data, { ssns: [called.ssn, calling.ssn] }) };
  try {
    return { ...header, management: decodeManagement(data, variant) };
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { ...header, data, unread: error.message };
  }
}

/** A value that is not ITU's says so under `variant`, so that it encodes again with no hint. */
export const sccp: Layer = {
  name: 'sccp',
  rides: ({ si }) => si === SERVICE_INDICATOR,
  decode(bytes, reading) {
    const variant = variantOf(reading.hint.variant) ?? 'itu';
    const value = isConnectionOriented(bytes[0])
      ? decodeConnection(bytes, variant)
      : connectionless(bytes, variant, reading);
    return variant === 'itu' ? { ...value } : { ...value, variant };
  },
  encode(value, writing) {
    const { type, management } = value;
    const variant = variantOf(value.variant ?? writing.hint.variant);
    if (!variant) throw new EncodeError(`must be one of ${VARIANTS.join(', ')}`, 'sccp.variant');
    if (typeof type === 'string' && Object.hasOwn(CONNECTION_MESSAGES, type)) {
      return encodeConnection(value as unknown as ConnectionMessage, variant);
    }
    const fields =
      management === undefined
        ? writing.withPayload(value, 'sccp')
        : { ...value, data: encodeManagement(management as ManagementMessage, variant) };
    return encodeSccp(fields as unknown as SccpMessage, variant);
  },
};
