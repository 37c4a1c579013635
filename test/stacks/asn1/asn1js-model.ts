import * as asn1js from 'asn1js';
import { listMembers, type Schema } from '../../../stacks/asn1/schema.js';

/** Says, each time it is asked, whether to take the less usual of two forms that BER allows. */
export type Chance = () => boolean;

const CLASSES = { universal: 1, application: 2, context: 3, private: 4 };

function isUntagged({ definition: type }: Schema): boolean {
  return type.kind === 'choice' || type.kind === 'open';
}

/** Builds a value from asn1js's classes, with none of our BER code. */
export function blockOf(schema: Schema, value: any, unusual: Chance): asn1js.BaseBlock {
  const type = schema.definition;
  const withLength = (block: asn1js.BaseBlock) => {
    block.lenBlock.isIndefiniteForm = unusual();
    return block;
  };

  function octets(bytes: Uint8Array, levels = 2): asn1js.BaseBlock {
    if (levels === 0 || bytes.length < 2 || !unusual()) return new asn1js.OctetString({ valueHex: bytes });
    const parts = [bytes.subarray(0, 1), bytes.subarray(1)].map((part) => octets(part, levels - 1));
    return withLength(new asn1js.Constructed({ idBlock: { tagClass: 1, tagNumber: 4 }, value: parts }));
  }

  function bits(text: string): asn1js.BaseBlock {
    if (text.length > 8 && unusual()) {
      const parts = [bits(text.slice(0, 8)), bits(text.slice(8))];
      return withLength(new asn1js.Constructed({ idBlock: { tagClass: 1, tagNumber: 3 }, value: parts }));
    }
    const valueHex = Uint8Array.from(text.match(/.{1,8}/g) ?? [], (octet) => parseInt(octet.padEnd(8, '0'), 2));
    return new asn1js.BitString({ valueHex, unusedBits: valueHex.length * 8 - text.length });
  }

  switch (type.kind) {
    case 'boolean':
      return new asn1js.Boolean({ value });
    case 'null':
      // asn1js.Null writes 05 00 whatever tag it is given.
      return new asn1js.Primitive({ idBlock: { tagClass: 1, tagNumber: 5 } });
    case 'oid':
      return new asn1js.ObjectIdentifier({ value });
    case 'open':
      return new asn1js.OctetString({ valueHex: value.subarray(2) });
    case 'integer':
      return new asn1js.Integer({ value });
    case 'enumerated':
      return new asn1js.Enumerated({ value: type.values[value] });
    case 'octetString':
      return octets(value);
    case 'bitString': {
      if (!type.names) return bits(value);
      const set: number[] = value.map((name: string) => type.names![name]);
      return bits(Array.from({ length: Math.max(-1, ...set) + 1 }, (_, bit) => Number(set.includes(bit))).join(''));
    }
    case 'string': {
      const name = { UTF8String: 'Utf8String', BMPString: 'BmpString' }[type.type as string] ?? type.type;
      const whole = new (type.type === 'ObjectDescriptor' ? asn1js.GraphicString : (asn1js as any)[name])({ value });
      const block = octets(whole.valueBlock.valueHexView);
      block.idBlock.tagNumber = type.type === 'ObjectDescriptor' ? 7 : whole.idBlock.tagNumber;
      return block;
    }
    case 'sequence':
    case 'set': {
      const present = listMembers(type.members).filter(({ name }) => value[name] !== undefined);
      const blocks = present.map((member) => blockOf(member.schema, value[member.name], unusual));
      if (type.kind === 'sequence') return withLength(new asn1js.Sequence({ value: blocks }));
      return withLength(new asn1js.Set({ value: unusual() ? blocks.reverse() : blocks }));
    }
    case 'sequenceOf':
    case 'setOf': {
      const blocks = value.map((item: unknown) => blockOf(type.item, item, unusual));
      return withLength(new (type.kind === 'setOf' ? asn1js.Set : asn1js.Sequence)({ value: blocks }));
    }
    case 'choice': {
      const name = Object.keys(value)[0]!;
      return blockOf(type.alternatives[name]!, value[name], unusual);
    }
    case 'tagged': {
      let block = blockOf(type.inner, value, unusual);
      if (type.explicit || isUntagged(type.inner)) block = withLength(new asn1js.Constructed({ value: [block] }));
      block.idBlock.tagClass = CLASSES[type.tagClass];
      block.idBlock.tagNumber = type.number;
      return block;
    }
    default:
      throw new Error(`no model of ${type.kind}`);
  }
}
