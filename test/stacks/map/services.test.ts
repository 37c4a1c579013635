import { describeMapErrors, describeMapFamily } from '../../support/map-values.js';

// tshark reads inside these octet strings, so they get real values.
const SUBMIT = '0100' + '0a914467000910' + '0000' + '02c834';
const DELIVER = '04' + '0a914467000910' + '0000' + '62101021000000' + '02c834';
const SUBMIT_REPORT = '0100' + '62101021000000';
const DELIVER_REPORT = '0000';
const QOS = '027196404074fa4040';
const POINT = '00' + '493e93' + '001234';

function tpduFor(title: string): string {
  const submitted = title.includes('mo-forwardSM');
  if (title.includes('result')) return submitted ? SUBMIT_REPORT : DELIVER_REPORT;
  return submitted ? SUBMIT : DELIVER;
}

await describeMapFamily('sms', {
  forTshark: {
    smRpSmea: '0a914467000910',
    // Only GSM 09.02 has it, and tshark reads every version of this argument as the newest.
    teleservice: undefined,
  },
  adjust(value, title) {
    if (!value.smRpUi) return value;
    const smRpUi = tpduFor(title);
    if (!value.smRpDa) return { ...value, smRpUi };
    // tshark takes a TPDU's direction from the addresses.
    const centre = { digits: '447700900000', natureOfAddress: 1, numberingPlan: 1 };
    if (smRpUi === SUBMIT)
      return { ...value, smRpUi, smRpDa: { serviceCentreAddressDa: centre }, smRpOa: { msisdn: centre } };
    // It lacks version 1's roaming number as a destination.
    if (value.smRpDa.roamingNumber) return undefined;
    return { ...value, smRpUi, smRpOa: { serviceCentreAddressOa: centre } };
  },
});

await describeMapFamily('supplementary', {
  alsoIn: { module: 'ussd-operations', name: 'NetworkFunctionalSsV1' },
  // tshark lacks these two alternatives of GSM 09.02.
  adjust: (value) => (value.cugInfo || (value.forwardedToNumber && !value.ssCode) ? undefined : value),
});

await describeMapFamily('oam', {
  // tshark fails on the form with no cell.
  forTshark: { cgiList: [{ mcc: '001', mnc: '01', lac: 1, cellId: 2 }] },
});

await describeMapFamily('call-handling', {
  forTshark: {
    geographicalInformation: '10493e9300123405',
    geodeticInformation: '0381493e930012340550',
    locationNumber: '041344770009',
    qosSubscribed: QOS,
    qosRequested: QOS,
    qosNegotiated: QOS,
    qos2Subscribed: '000000',
    qos2Requested: '000000',
    qos2Negotiated: '000000',
    qos3Subscribed: '0000',
    qos3Requested: '0000',
    qos3Negotiated: '0000',
    msNetworkCapability: 'e5e0',
    msRadioAccessCapability: '13f3032a828000',
    msClassmark2: '5758a6',
    // Only GSM 09.02 has it, and tshark reads every version of this argument as the newest.
    previousRoamingNumber: undefined,
  },
});

await describeMapFamily('location', { forTshark: { locationEstimate: POINT, addLocationEstimate: POINT } });

await describeMapErrors({
  forTshark: { diagnosticInfo: '00d000' },
  // tshark reads these errors only in their newest form. service-forms.test.ts checks the octets of the old ones.
  adjust: (value) => (value.bare || value.ssSubscriptionOption || 'mwdSet' in Object(value) ? undefined : value),
});
