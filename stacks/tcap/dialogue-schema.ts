import { asn, berCodec, type Infer } from '../asn1/index.js';
import type { DialoguePdu } from './pdus.js';

// Q.773 §3.2.

const STRUCTURED = '0.0.17.773.1.1.1';
const UNSTRUCTURED = '0.0.17.773.1.2.1';
const EXTERNAL_TAG = 0x28;

function checkExternal(bytes: Buffer): Buffer {
  if (bytes[0] !== EXTERNAL_TAG) throw new Error('expected a whole EXTERNAL, from its tag 0x28');
  return bytes;
}

const rawExternal = asn.open().convert<Buffer>({ decode: checkExternal, encode: checkExternal });
const protocolVersion = asn.implicit(0, asn.bitString()).optional();
const applicationContext = asn.explicit(1, asn.oid());
const userInformation = asn.implicit(30, asn.sequenceOf(rawExternal)).optional();

const apdu = asn.choice({
  // AARQ and AUDT differ only in the abstract syntax around them.
  request: asn.implicit({ application: 0 }, asn.sequence({ protocolVersion, applicationContext, userInformation })),
  response: asn.implicit(
    { application: 1 },
    asn.sequence({
      protocolVersion,
      applicationContext,
      result: asn.explicit(2, asn.integer()),
      diagnostic: asn.explicit(
        3,
        asn.choice({ user: asn.explicit(1, asn.integer()), provider: asn.explicit(2, asn.integer()) }),
      ),
      userInformation,
    }),
  ),
  abort: asn.implicit(
    { application: 4 },
    asn.sequence({ source: asn.implicit(0, asn.enumerated(['user', 'provider'])), userInformation }),
  ),
});

type Apdu = Infer<typeof apdu>;

const usualCodec = berCodec(asn.external(apdu), 'external');
const anyCodec = berCodec(asn.external(), 'external');
const apduCodec = berCodec(apdu, 'apdu');

function flatten(syntax: string, { request, response, abort }: Apdu): DialoguePdu {
  if (request) {
    const { protocolVersion, applicationContext, userInformation } = request;
    return { kind: syntax === STRUCTURED ? 'aarq' : 'audt', protocolVersion, applicationContext, userInformation };
  }
  if (syntax !== STRUCTURED) throw new Error('the unstructured dialogue has no PDU but AUDT');
  if (abort) return { kind: 'abrt', source: abort.source, userInformation: abort.userInformation };
  const { protocolVersion, applicationContext, result, userInformation } = response;
  const source = response.diagnostic.user === undefined ? 'provider' : 'user';
  const diagnostic = response.diagnostic.user ?? response.diagnostic.provider;
  return { kind: 'aare', protocolVersion, applicationContext, result, source, diagnostic, userInformation };
}

function nest(pdu: Exclude<DialoguePdu, { kind: 'external' }>): Apdu {
  const userInformation = pdu.userInformation as Buffer[] | undefined;
  if (pdu.kind === 'abrt') return { abort: { source: pdu.source, userInformation } };
  const { protocolVersion, applicationContext } = pdu;
  if (pdu.kind === 'aare') {
    const diagnostic = pdu.source === 'user' ? { user: pdu.diagnostic } : { provider: pdu.diagnostic };
    return { response: { protocolVersion, applicationContext, result: pdu.result, diagnostic, userInformation } };
  }
  if (pdu.kind !== 'aarq' && pdu.kind !== 'audt') throw new Error('its kind is aarq, aare, abrt, audt or external');
  return { request: { protocolVersion, applicationContext, userInformation } };
}

const isOurs = (syntax: string | undefined): syntax is string => syntax === STRUCTURED || syntax === UNSTRUCTURED;

function decode(external: Buffer): DialoguePdu {
  try {
    const { directReference, encoding } = usualCodec.decode(external);
    if (isOurs(directReference) && encoding.singleAsn1Type) return flatten(directReference, encoding.singleAsn1Type);
  } catch {
    // Another syntax, or a fault that the steps below meet again.
  }
  const { directReference, encoding } = anyCodec.decode(external);
  if (!isOurs(directReference)) return { kind: 'external', external };
  const bytes = encoding.singleAsn1Type ?? encoding.octetAligned;
  if (!bytes) throw new Error('a dialogue PDU cannot be a bit string');
  return flatten(directReference, apduCodec.decode(bytes));
}

function encodeApdu(pdu: Exclude<DialoguePdu, { kind: 'external' }>): Buffer {
  const directReference = pdu.kind === 'audt' ? UNSTRUCTURED : STRUCTURED;
  return usualCodec.encode({ directReference, encoding: { singleAsn1Type: nest(pdu) } });
}

const MOST_ACCEPTANCES = 64;
/** By context. Nearly every dialog that we serve sends one of a few plain acceptances. */
const acceptances = new Map<string, { protocolVersion: string | undefined; bytes: Buffer }>();

function encode(pdu: DialoguePdu): Buffer {
  if (pdu.kind === 'external') return checkExternal(pdu.external);
  if (pdu.kind !== 'aare' || pdu.result !== 0 || pdu.source !== 'user' || pdu.diagnostic !== 0 || pdu.userInformation) {
    return encodeApdu(pdu);
  }
  const { applicationContext, protocolVersion } = pdu;
  const known = acceptances.get(applicationContext);
  if (known && known.protocolVersion === protocolVersion) return known.bytes;
  const bytes = encodeApdu(pdu);
  if (acceptances.size >= MOST_ACCEPTANCES) acceptances.clear();
  acceptances.set(applicationContext, { protocolVersion, bytes });
  return bytes;
}

export const dialoguePortion = asn.explicit({ application: 11 }, asn.open().convert<DialoguePdu>({ decode, encode }));
