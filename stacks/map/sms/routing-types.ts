import { asn, type Infer } from '../../asn1/index.js';
import {
  AdditionalNumber,
  AddressString,
  at,
  extensible,
  ExtensionContainer,
  extensionContainer,
  flag,
  hex,
  HlrId,
  Imsi,
  IsdnAddressString,
  Lmsi,
  LocationInfo,
  NetworkNodeDiameterAddress,
  OPEN_ENDED,
  opt,
  TeleserviceCode,
  text,
} from '../common-types.js';
import { spanning } from '../common/versions.js';

// Asking the HLR where a subscriber is: TS 29.002 §17.7.6, and GSM 09.02.

export const SmDeliveryTimerValue = asn.integer({ range: [30, 600] });
/** The standard makes `sipUriB` mandatory, but jSS7 sends the HLR id alone. */
export const CorrelationId = asn.sequence({ hlrId: opt(0, HlrId), sipUriA: opt(1, text()), sipUriB: opt(2, text()) });

const question = {
  msisdn: at(0, IsdnAddressString),
  smRpPri: at(1, asn.boolean()),
  serviceCentreAddress: at(2, AddressString),
};

export const RoutingInfoForSmArgV2 = extensible({ ...question, teleservice: opt(5, TeleserviceCode) });

export const RoutingInfoForSmArg = spanning(
  extensible({
    ...question,
    extensionContainer: opt(6, ExtensionContainer),
    gprsSupportIndicator: flag(7),
    smRpMti: opt(8, asn.integer({ range: [0, 10] })),
    smRpSmea: opt(9, hex([1, 12])),
    smDeliveryNotIntended: opt(10, asn.enumerated(['onlyImsiRequested', 'onlyMccMncRequested'], OPEN_ENDED)),
    ipSmGwGuidanceIndicator: flag(11),
    imsi: opt(12, Imsi),
    t4TriggerIndicator: flag(14),
    singleAttemptDelivery: flag(13),
    correlationId: opt(15, CorrelationId),
    smsfSupportIndicator: flag(16),
  }),
  RoutingInfoForSmArgV2,
);

const OldLocation = extensible({ locationInfo: LocationInfo, lmsi: Lmsi.optional() });

/** Version 1 may name the node by a roaming number, which `isRoamingNumber` marks. */
const LocationInfoWithLmsiV2 = OldLocation.convert<
  Omit<Infer<typeof OldLocation>, 'locationInfo'> & {
    networkNodeNumber: Infer<typeof IsdnAddressString>;
    isRoamingNumber?: true;
  }
>({
  decode: ({ locationInfo, ...rest }) =>
    locationInfo.mscNumber === undefined
      ? { networkNodeNumber: locationInfo.roamingNumber, isRoamingNumber: true, ...rest }
      : { networkNodeNumber: locationInfo.mscNumber, ...rest },
  encode: ({ networkNodeNumber, isRoamingNumber, ...rest }) => ({
    locationInfo: isRoamingNumber ? { roamingNumber: networkNodeNumber } : { mscNumber: networkNodeNumber },
    ...rest,
  }),
});

const LocationInfoWithLmsi = spanning(
  extensible({
    networkNodeNumber: at(1, IsdnAddressString),
    lmsi: Lmsi.optional(),
    extensionContainer,
    gprsNodeIndicator: flag(5),
    additionalNumber: opt(6, AdditionalNumber),
    networkNodeDiameterAddress: opt(7, NetworkNodeDiameterAddress),
    additionalNetworkNodeDiameterAddress: opt(8, NetworkNodeDiameterAddress),
    thirdNumber: opt(9, AdditionalNumber),
    thirdNetworkNodeDiameterAddress: opt(10, NetworkNodeDiameterAddress),
    imsNodeIndicator: flag(11),
    smsf3gppNumber: opt(12, IsdnAddressString),
    smsf3gppDiameterAddress: opt(13, NetworkNodeDiameterAddress),
    smsfNon3gppNumber: opt(14, IsdnAddressString),
    smsfNon3gppDiameterAddress: opt(15, NetworkNodeDiameterAddress),
    smsf3gppAddressIndicator: flag(16),
    smsfNon3gppAddressIndicator: flag(17),
  }),
  LocationInfoWithLmsiV2,
);

const IpSmGwGuidance = extensible({
  minimumDeliveryTimeValue: SmDeliveryTimerValue,
  recommendedDeliveryTimeValue: SmDeliveryTimerValue,
  extensionContainer,
});

export const RoutingInfoForSmResV2 = extensible({
  imsi: Imsi,
  locationInfoWithLmsi: at(0, LocationInfoWithLmsiV2),
  mwdSet: opt(2, asn.boolean()),
});

export const RoutingInfoForSmRes = spanning(
  extensible({
    imsi: Imsi,
    locationInfoWithLmsi: at(0, LocationInfoWithLmsi),
    extensionContainer: opt(4, ExtensionContainer),
    ipSmGwGuidance: opt(5, IpSmGwGuidance),
  }),
  RoutingInfoForSmResV2,
);
