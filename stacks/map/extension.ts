import { berCodec, type Codec, type Schema } from '../asn1/index.js';

/** One item of an extension container's `privateExtensionList`. */
export interface ExtensionItem {
  extId: string;
  /** One whole BER element, in hex. */
  extType?: string;
}

/** A private extension, with the type of its value. Made with `defineExtension`. */
export class Extension<Value = unknown> {
  /** @internal */
  readonly codec: Codec<Value>;

  /** @internal */
  constructor(
    readonly name: string,
    readonly oid: string,
    schema: Schema<Value>,
  ) {
    this.codec = berCodec(schema, name);
  }

  /** An item for a `privateExtensionList`. Throws `EncodeError`. */
  item(value: Value): ExtensionItem {
    return { extId: this.oid, extType: this.codec.encode(value).toString('hex') };
  }

  /** Its value in an extension container, if it is there. Throws `DecodeError`. */
  read(container: { readonly privateExtensionList?: readonly ExtensionItem[] } | undefined): Value | undefined {
    const hex = container?.privateExtensionList?.find(({ extId }) => extId === this.oid)?.extType;
    return hex === undefined ? undefined : this.codec.decode(Buffer.from(hex, 'hex'));
  }
}

/** Declares a private extension, for the `extensionContainer` of any argument, result or error. */
export function defineExtension<Value>(declaration: {
  name: string;
  oid: string;
  type: Schema<Value>;
}): Extension<Value> {
  return new Extension(declaration.name, declaration.oid, declaration.type);
}
