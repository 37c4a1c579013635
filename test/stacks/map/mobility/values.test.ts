import { jest } from '@jest/globals';
import { describeMapFamily } from '../../../support/map-values.js';

const cell = { mcc: '001', mnc: '01', lac: 1, cellId: 2 };
const qos = '017396404074824040';
/** RANAP's one permitted algorithm, then a key. */
const securityInformation = `0000${'5a'.repeat(16)}`;

/** tshark reads inside these octet strings, so they get real values. */
const forTshark = {
  // A BSSMAP Clear Complete.
  anApdu: { accessNetworkProtocolId: 'ts3G48006', signalInfo: '000121', extensionContainer: {} },
  geographicalInformation: '1049000000100005',
  geodeticInformation: '00014900000010000544',
  locationNumber: '04134421436587',
  msNetworkCapability: 'e5e0',
  msRadioAccessCapability: '1493022a8000',
  extQosSubscribed: qos,
  qosRequested: qos,
  qosNegotiated: qos,
  msClassmark2: '3319a2',
  radioResourceInformation: '010801',
  alternativeChannelType: '010801',
  integrityProtectionInfo: securityInformation,
  encryptionInfo: securityInformation,
  ranapServiceHandover: 0,
  // It fails on the form with no cell.
  targetCellId: cell,
  cgiList: [cell],
  // It fails on any item of this list. forms.test.ts checks its octets.
  radioResourceList: undefined,
};

/** tshark has no schema for these. forms.test.ts checks their octets. */
const NOT_IN_TSHARK = [
  /^(performHandover|performSubsequentHandover|traceSubscriberActivity|noteInternalHandover) /,
  /^prepareSubsequentHandover \w+ v2/,
  // It takes the bare number for an IMSI.
  /^updateLocation result v1/,
];

// tshark does not take these contexts for MAP, so their operations go to it under the name of one that it knows.
const contexts = await import('../../../../stacks/map/mobility/contexts.js');
const {
  InfoRetrievalV1,
  InterVlrInfoRetrievalV1,
  NetworkLocUpV3: { oid },
} = contexts;
jest.unstable_mockModule('../../../../stacks/map/mobility/index.js', () => ({
  ...contexts,
  InterVlrInfoRetrievalV1: { ...InterVlrInfoRetrievalV1, oid: InfoRetrievalV1.oid },
  ResetV3: { ...contexts.ResetV3, oid },
  VcsgLocationUpdateV3: { ...contexts.VcsgLocationUpdateV3, oid },
  VcsgLocationCancellationV3: { ...contexts.VcsgLocationCancellationV3, oid },
}));

await describeMapFamily('mobility', {
  forTshark,
  adjust(value, title) {
    if (NOT_IN_TSHARK.some((pattern) => pattern.test(title))) return undefined;
    // Only here has `qosSubscribed` the extended form.
    if (value.subscriberInfo)
      return JSON.parse(JSON.stringify(value), (key, one) => (key === 'qosSubscribed' ? qos : one));
    // It lacks version 1's roaming number too.
    return value.isRoamingNumber ? undefined : value;
  },
});
