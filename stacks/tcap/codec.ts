import { asn, berCodec, type Infer, type Schema } from '../asn1/index.js';
import { component } from './component-schema.js';
import { dialoguePortion } from './dialogue-schema.js';
import type { Component, DialoguePdu, MessageKind, TcapMessage } from './pdus.js';

export type { Component, DialoguePdu, TcapMessage } from './pdus.js';

/** The transaction portion of Q.773 §3.1, around components of the schema given. */
function messageSchema<C>(item: Schema<C>): Schema<TcapMessage<C>> {
  const otid = asn.implicit({ application: 8 }, asn.octetString({ size: [1, 4] }));
  const dtid = asn.implicit({ application: 9 }, asn.octetString({ size: [1, 4] }));
  const pAbortCause = asn.implicit({ application: 10 }, asn.integer()).optional();
  const dialogue = dialoguePortion.optional();
  // The standard wants at least one component here, but an empty portion does no harm.
  const portion = asn.implicit({ application: 12 }, asn.sequenceOf(item));
  const components = portion.optional();
  const message = asn.choice({
    unidirectional: asn.implicit({ application: 1 }, asn.sequence({ dialogue, components: portion })),
    begin: asn.implicit({ application: 2 }, asn.sequence({ otid, dialogue, components })),
    end: asn.implicit({ application: 4 }, asn.sequence({ dtid, dialogue, components })),
    continue: asn.implicit({ application: 5 }, asn.sequence({ otid, dtid, dialogue, components })),
    abort: asn.implicit({ application: 7 }, asn.sequence({ dtid, pAbortCause, dialogue })),
  });
  return message.convert<TcapMessage<C>>({
    decode(wire) {
      if (wire.continue) return flat('continue', wire.continue);
      if (wire.begin) return flat('begin', wire.begin);
      if (wire.end) return flat('end', wire.end);
      return wire.abort ? flat('abort', oneCause(wire.abort)) : flat('unidirectional', wire.unidirectional);
    },
    encode: (shown) => nested(shown) as Infer<typeof message>,
  });
}

type Body<C> = Omit<TcapMessage<C>, 'kind'>;

function oneCause<C>(abort: Body<C>): Body<C> {
  if (abort.pAbortCause !== undefined && abort.dialogue) throw new Error('an Abort has one cause at most');
  return abort;
}

function flat<C>(kind: MessageKind, { otid, dtid, pAbortCause, dialogue, components }: Body<C>): TcapMessage<C> {
  return { kind, otid, dtid, pAbortCause, dialogue, components };
}

function nested<C>({ kind, otid, dtid, pAbortCause, dialogue, components }: TcapMessage<C>): object {
  switch (kind) {
    case 'continue':
      return { continue: { otid, dtid, dialogue, components } };
    case 'begin':
      return { begin: { otid, dialogue, components } };
    case 'end':
      return { end: { dtid, dialogue, components } };
    case 'abort':
      return { abort: oneCause({ dtid, pAbortCause, dialogue }) };
    case 'unidirectional':
      return { unidirectional: { dialogue, components } };
    default:
      throw new Error("a message's kind is begin, continue, end, abort or unidirectional");
  }
}

const messageCodec = berCodec(messageSchema(component));
const envelopeCodec = berCodec(messageSchema(asn.open()));
const componentCodec = berCodec(component, 'component');

/** Reads a whole message. Its buffers are views of `bytes`, and parameters stay raw BER. Throws `DecodeError`. */
export const decodeTcap = (bytes: Uint8Array): TcapMessage => messageCodec.decode(bytes);

/** Throws `EncodeError`. */
export const encodeTcap = (message: TcapMessage): Buffer => messageCodec.encode(message);

export const decodeComponent = (bytes: Uint8Array): Component => componentCodec.decode(bytes);

export const encodeComponent = (value: Component): Buffer => componentCodec.encode(value);

/** A message whose components are already encoded. */
export const encodeEnvelope = (message: TcapMessage<Buffer>): Buffer => envelopeCodec.encode(message);

/** An Abort with a P-abort cause, a dialogue portion, or neither. */
export function encodeAbort(dtid: Buffer, reason: number | DialoguePdu | undefined): Buffer {
  const cause = typeof reason === 'number' ? { pAbortCause: reason } : { dialogue: reason };
  return encodeEnvelope(flat<Buffer>('abort', { dtid, ...cause }));
}
