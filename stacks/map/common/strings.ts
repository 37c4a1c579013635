import { asn, type Conversion, type Schema } from '../../asn1/index.js';
import { decodeAddress, decodeTbcd, encodeAddress, encodeTbcd, type Address } from '../../sms/digits.js';
import type { Constraint } from '../../asn1/notation.js';

// Octet strings, shown as digits, text or hex (TS 29.002 §17.7.8).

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
export const FtnAddressString = asn.octetString({ size: [1, 15] }).convert(asAddress);

/** An OCTET STRING, as hex. */
export const hex = (size?: Constraint): Schema<string> => asn.octetString({ size }).convert(asHex);

/** A TBCD-STRING, as digits. */
export const tbcd = (size: Constraint): Schema<string> =>
  asn.octetString({ size }).convert({ decode: (octets) => decodeTbcd(octets), encode: (digits) => encodeTbcd(digits) });

function octetsOf(text: string): Buffer {
  if (typeof text !== 'string' || /[\u0100-\uffff]/.test(text)) throw new Error('expected ASCII text');
  return Buffer.from(text, 'latin1');
}

/** An OCTET STRING that holds a host name or a URI, as text. */
export const text = (size?: Constraint): Schema<string> =>
  asn.octetString({ size }).convert({ decode: (octets) => octets.toString('latin1'), encode: octetsOf });

export const Imsi = tbcd([3, 8]);
export const Imei = tbcd(8);
export const AsciCallReference = tbcd([1, 8]);
export const Tmsi = hex([1, 4]);
export const Lmsi = hex(4);
export const IsdnSubaddressString = hex([1, 21]);
export const SignalInfo = hex([1, 200]);
export const LongSignalInfo = hex([1, 2560]);
export const GsnAddress = hex([5, 17]);
/** Seconds since 1900, as in Diameter. */
export const Time = hex(4);
export const AlertingPattern = Octet;
export const DiameterIdentity = text([9, 255]);

const MAX_LABEL = 63;

function dottedName(octets: Buffer): string | undefined {
  const labels: string[] = [];
  for (let at = 0; at < octets.length; at += 1 + octets[at]!) {
    const label = octets.toString('latin1', at + 1, at + 1 + octets[at]!);
    if (label.length !== octets[at] || label.length > MAX_LABEL || !/^[^.]+$/.test(label)) return undefined;
    labels.push(label);
  }
  return labels.join('.');
}

/** A name in the labels of TS 23.003 §9.1, as dotted text. Octets that are not such labels show as `{ hex }`. */
export const labels = (size: Constraint): Schema<string | { hex: string }> =>
  asn.octetString({ size }).convert<string | { hex: string }>({
    decode: (octets) => dottedName(octets) ?? { hex: asHex.decode(octets) },
    encode(name) {
      if (typeof name !== 'string') return asHex.encode(name?.hex);
      const parts = name.split('.').map(octetsOf);
      if (parts.some(({ length }) => length < 1 || length > MAX_LABEL)) {
        throw new Error(`expected labels of 1 to ${MAX_LABEL} characters, with dots between them`);
      }
      return Buffer.concat(parts.flatMap((label) => [Buffer.of(label.length), label]));
    },
  });

export const Apn = labels([2, 63]);
