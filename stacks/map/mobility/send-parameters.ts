import { asn, type Infer } from '../../asn1/index.js';
import { at, hex, Imsi, listOf, SubscriberId } from '../common-types.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { SubscriberDataV1 } from './subscriber-data.js';
import { AuthenticationSetList, AuthenticationTriplet, MAX_VECTORS } from './vectors.js';

// Version 1's sendParameters (GSM 09.02), and the forms in which later operations fall back to it.

const { unexpectedDataValue, unknownSubscriber, unidentifiedSubscriber } = MapErrors;

const RequestParameter = asn.enumerated({
  requestImsi: 0,
  requestAuthenticationSet: 1,
  requestSubscriberData: 2,
  requestKi: 4,
});
const SendParametersArg = asn.sequence({
  subscriberId: SubscriberId,
  requestParameterList: listOf(RequestParameter, 2),
});
const SentParameterList = listOf(
  asn.choice({
    imsi: at(0, Imsi),
    authenticationSet: at(1, AuthenticationTriplet),
    subscriberData: at(2, SubscriberDataV1),
    ki: at(4, hex(16)),
  }),
  6,
);

export const AS_SEND_PARAMETERS = {
  name: 'sendParameters',
  code: 9,
  errors: [unexpectedDataValue, unknownSubscriber, unidentifiedSubscriber],
};

/** Version 1's way to ask for an IMSI, authentication vectors or subscriber data. */
export const SendParameters = defineOperation({
  ...AS_SEND_PARAMETERS,
  argument: SendParametersArg,
  result: SentParameterList.optional(),
});

export const VectorRequest = SendParametersArg.convert<{ imsi: string; numberOfRequestedVectors: number }>({
  decode({ subscriberId: { imsi } }) {
    if (imsi === undefined) throw new Error('expected an IMSI');
    return { imsi, numberOfRequestedVectors: MAX_VECTORS };
  },
  encode: ({ imsi }) => ({ subscriberId: { imsi }, requestParameterList: ['requestAuthenticationSet'] }),
});

export const IdentityRequest = SendParametersArg.convert<{ tmsi: string }>({
  decode({ subscriberId: { tmsi } }) {
    if (tmsi === undefined) throw new Error('expected a TMSI');
    return { tmsi };
  },
  encode: ({ tmsi }) => ({ subscriberId: { tmsi }, requestParameterList: ['requestImsi', 'requestAuthenticationSet'] }),
});

export const SentParameters = SentParameterList.convert<{
  imsi?: string;
  authenticationSetList?: Infer<typeof AuthenticationSetList>;
}>({
  decode(sent) {
    const imsi = sent.find((one) => one.imsi !== undefined)?.imsi;
    const tripletList = sent.flatMap((one) => one.authenticationSet ?? []);
    return { imsi, authenticationSetList: tripletList.length > 0 ? { tripletList } : undefined };
  },
  encode({ imsi, authenticationSetList }) {
    if (authenticationSetList?.quintupletList) throw new Error('version 1 carries triplets alone');
    const sets = (authenticationSetList?.tripletList ?? []).map((authenticationSet) => ({ authenticationSet }));
    return imsi === undefined ? sets : [{ imsi }, ...sets];
  },
});
