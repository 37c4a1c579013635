export { berCodec, type Codec } from './ber/codec.js';
export { asn, type External } from './notation.js';
export type { Conversion, Infer, Optional, Schema, UnknownExtension } from './schema.js';
