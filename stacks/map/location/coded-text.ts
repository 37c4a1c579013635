import { DecodeError, EncodeError } from '../../../base/errors.js';
import type { Schema } from '../../asn1/index.js';
import { decodeUssd, encodeUssd } from '../../sms/ussd-text.js';

type Coded<Key extends string> = { dataCodingScheme: number } & Record<Key, string>;

/** With `text` in place of the octets under `Key`, which stay in hex only when they are not text. */
type WithText<Value, Key extends string> = Omit<Value, Key> & { text?: string } & Partial<Record<Key, string>>;

function textIn(dcs: number, hex: string): string | undefined {
  try {
    const text = decodeUssd(dcs, Buffer.from(hex, 'hex'));
    return encodeUssd(text, dcs).octets.toString('hex') === hex ? text : undefined;
  } catch (error) {
    if (error instanceof DecodeError || error instanceof EncodeError) return undefined;
    throw error;
  }
}

/** A SEQUENCE with a data coding scheme and a string that is coded as USSD is. */
export function withText<Key extends string, Value extends Coded<Key>>(
  key: Key,
  schema: Schema<Value>,
): Schema<WithText<Value, Key>> {
  return schema.convert<WithText<Value, Key>>({
    decode(value) {
      const { [key]: hex, ...rest } = value;
      const text = textIn(value.dataCodingScheme, hex);
      return (text === undefined ? value : { ...rest, text }) as WithText<Value, Key>;
    },
    encode(shown) {
      const value = shown as unknown as Value;
      if (shown?.text === undefined) return value;
      if (value[key] !== undefined) throw new Error(`give 'text' or '${key}', not both`);
      return { ...value, [key]: encodeUssd(shown.text, value.dataCodingScheme).octets.toString('hex') };
    },
  });
}
