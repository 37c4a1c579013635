import { asn, type Conversion, type Schema } from '../asn1/index.js';
import { decodeAddress, decodeTbcd, encodeAddress, encodeTbcd, type Address } from '../sms/digits.js';

// TS 29.002 §17.7.8 and §17.7.11.

const asAddress: Conversion<Buffer, Address> = {
  decode: (octets) => decodeAddress(octets),
  encode(address) {
    if (typeof address !== 'object' || address === null) throw new Error("expected an object with 'digits'");
    return encodeAddress(address);
  },
};

export const asHex: Conversion<Buffer, string> = {
  decode: (octets) => octets.toString('hex'),
  encode(hex) {
    if (typeof hex !== 'string' || !/^(?:[0-9a-f]{2})*$/i.test(hex)) throw new Error('expected pairs of hex digits');
    return Buffer.from(hex, 'hex');
  },
};

/** An OCTET STRING (SIZE (1)), as a number. */
export const Octet: Schema<number> = asn.octetString({ size: 1 }).convert({
  decode: (octets) => octets[0]!,
  encode(value: number) {
    if ((value & 0xff) !== value) throw new Error('expected an integer from 0 to 255');
    const octets = Buffer.allocUnsafe(1);
    octets[0] = value;
    return octets;
  },
});

export const AddressString = asn.octetString({ size: [1, 20] }).convert(asAddress);
export const IsdnAddressString = asn.octetString({ size: [1, 9] }).convert(asAddress);
export const Imsi = asn
  .octetString({ size: [3, 8] })
  .convert<string>({ decode: (octets) => decodeTbcd(octets), encode: (digits) => encodeTbcd(digits) });

const PrivateExtension = asn.sequence({ extId: asn.oid(), extType: asn.open().convert(asHex).optional() });

export const ExtensionContainer = asn.sequence(
  {
    privateExtensionList: asn.implicit(0, asn.sequenceOf(PrivateExtension, { size: [1, 10] })).optional(),
    pcsExtensions: asn.implicit(1, asn.sequence({}, { extensible: true })).optional(),
  },
  { extensible: true },
);
