import { asn, berCodec } from '../asn1/index.js';
import { BerReader } from '../asn1/ber/reader.js';
import { decodeComponent, decodeTcap } from './codec.js';
import { dialoguePortion } from './dialogue-schema.js';
import {
  BADLY_FORMATTED_TRANSACTION_PORTION,
  INCORRECT_TRANSACTION_PORTION,
  UNRECOGNIZED_MESSAGE_TYPE,
  type Component,
  type DamagedComponent,
  type MessageKind,
  type Received,
} from './pdus.js';

const INTEGER = 0x02;
const OTID = 0x48;
const DTID = 0x49;
const DIALOGUE = 0x6b;
const COMPONENTS = 0x6c;
const INDEFINITE = 0x80;

/** By message tag. `layout` matches the tags of a sound transaction portion, in hex. */
const MESSAGES = new Map<number | undefined, { kind: MessageKind; layout: RegExp }>([
  [0x61, { kind: 'unidirectional', layout: /^(6b)?6c$/ }],
  [0x62, { kind: 'begin', layout: /^48(6b)?(6c)?$/ }],
  [0x64, { kind: 'end', layout: /^49(6b)?(6c)?$/ }],
  [0x65, { kind: 'continue', layout: /^4849(6b)?(6c)?$/ }],
  [0x67, { kind: 'abort', layout: /^49(6b)?$/ }],
]);

const COMPONENT_KINDS = new Map<number | undefined, Component['kind']>([
  [0xa1, 'invoke'],
  [0xa2, 'result'],
  [0xa3, 'error'],
  [0xa4, 'reject'],
  [0xa7, 'result'],
]);

const portionCodec = berCodec(dialoguePortion);
const elementsCodec = berCodec(asn.sequenceOf(asn.open()));

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The element that `bytes` starts with, if its length can be believed. */
function firstElement(bytes: Buffer): Buffer | undefined {
  return attempt(() => {
    const reader = new BerReader(bytes);
    reader.read(0, bytes.length);
    return bytes.subarray(0, reader.next);
  });
}

/** The contents of an element that should fill `bytes`, found without trusting what is inside, and whether it does. */
function unwrap(bytes: Buffer): { contents: Buffer; sound: boolean } {
  const first = bytes[1] ?? 0;
  if (first === INDEFINITE) {
    const sound = bytes.length >= 4 && bytes.readUInt16BE(bytes.length - 2) === 0;
    return { contents: bytes.subarray(2, sound ? -2 : undefined), sound };
  }
  const start = first < INDEFINITE ? 2 : 2 + first - INDEFINITE;
  const length = first < INDEFINITE ? first : bytes.subarray(2, start).reduce((sum, octet) => sum * 256 + octet, 0);
  return { contents: bytes.subarray(start), sound: start + length === bytes.length };
}

function damaged(bytes: Buffer, delimited: boolean): DamagedComponent {
  const claims = COMPONENT_KINDS.get(bytes[0]);
  const { contents } = unwrap(bytes);
  const derivable = contents.length >= 3 && contents[0] === INTEGER && contents[1] === 1;
  const invokeId = derivable ? contents.readInt8(2) : undefined;
  if (!claims) return { kind: 'damaged', claims, invokeId, problem: 'general.unrecognizedComponent' };
  const wellFormed = delimited && attempt(() => elementsCodec.decode(Buffer.from(bytes).fill(0x30, 0, 1)));
  const problem = wellFormed ? 'general.mistypedComponent' : 'general.badlyStructuredComponent';
  return { kind: 'damaged', claims, invokeId, problem };
}

/** Those after a damaged component are discarded (Q.774 §3.2.2.2). */
function salvageComponents(contents: Buffer): (Component | DamagedComponent)[] {
  const components: Component[] = [];
  for (let rest = contents; rest.length > 0;) {
    const element = firstElement(rest);
    const component = element && attempt(() => decodeComponent(element));
    if (!component) return [...components, damaged(element ?? rest, element !== undefined)];
    components.push(component);
    rest = rest.subarray(element.length);
  }
  return components;
}

function transactionId(element: Buffer): Buffer | undefined {
  const { contents } = unwrap(element);
  return contents.length >= 1 && contents.length <= 4 ? contents : undefined;
}

/** No sound message has more, so the search for its ids stops here. */
const MOST_ELEMENTS = 5;

function salvage(bytes: Buffer): Received {
  const type = MESSAGES.get(bytes[0]);
  const kind = type?.kind ?? 'unknown';
  const message: Received = { kind };
  let { contents: rest, sound } = unwrap(bytes);
  let tags = '';
  for (let count = 0; rest.length > 0 && count < MOST_ELEMENTS; count++) {
    // The component portion comes last, so a fault inside it need not hide where it ends.
    const element = firstElement(rest) ?? (rest[0] === COMPONENTS && unwrap(rest).sound ? rest : undefined);
    if (!element) {
      sound = false;
      break;
    }
    rest = rest.subarray(element.length);
    tags += element.toString('hex', 0, 1);
    const tag = element[0];
    if (tag === OTID || tag === DTID) {
      const id = transactionId(element);
      if (!id) sound = false;
      // An id that the message's kind cannot have is not used: an Abort must never be answered.
      if (tag === OTID && (kind === 'begin' || kind === 'continue' || !type)) message.otid ??= id;
      if (tag === DTID && kind !== 'begin' && kind !== 'unidirectional') message.dtid ??= id;
    } else if (tag === DIALOGUE) {
      message.dialogue = attempt(() => portionCodec.decode(element));
      message.dialogueDamaged = !message.dialogue;
    } else if (tag === COMPONENTS) {
      message.components = salvageComponents(unwrap(element).contents);
    }
  }
  if (!type) message.transactionFault = UNRECOGNIZED_MESSAGE_TYPE;
  else if (!sound) message.transactionFault = BADLY_FORMATTED_TRANSACTION_PORTION;
  else if (!type.layout.test(tags)) message.transactionFault = INCORRECT_TRANSACTION_PORTION;
  return message;
}

/** Reads a message, or as much of it as Q.774 needs to answer its damage. Never throws. */
export function readReceived(bytes: Buffer): Received {
  try {
    return decodeTcap(bytes);
  } catch {
    return salvage(bytes);
  }
}
