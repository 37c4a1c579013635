import { asn } from '../../asn1/index.js';
import {
  extensible,
  ExternalSignalInfo,
  flag,
  GlobalCellId,
  hex,
  IsdnAddressString,
  Octet,
  OPEN_ENDED,
  opt,
  SignalInfo,
} from '../common-types.js';
import { only } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import {
  AccessSignal,
  ForwardAccessSignallingArg,
  PrepareHandoverArg,
  PrepareHandoverRes,
  PrepareSubsequentHandoverArg,
  ProcessAccessSignallingArg,
} from './handover-types.js';
import { ExtensionContainer } from '../common/named.js';
import { Kc } from './vectors.js';

// Handover between MSCs (TS 29.002 §8.4, and GSM 09.02 for versions 1 and 2).

const { systemFailure, dataMissing, unexpectedDataValue, unknownMsc, subsequentHandoverFailure } = MapErrors;
const { noHandoverNumberAvailable, targetCellOutsideGroupCallArea } = MapErrors;
const { unknownBaseStation, invalidTargetBaseStation, noRadioResourceAvailable } = MapErrors;

/** The bss-APDU of versions 1 and 2, shown as an an-APDU: GSM 08.06, number 2 there, became TS 48.006. */
const BssApdu = extensible({
  accessNetworkProtocolId: asn.enumerated({ ts3G48006: 2 }, OPEN_ENDED),
  signalInfo: SignalInfo,
});
const BareBssApdu = only('anApdu', BssApdu);
const anApdu = BssApdu.optional();
/** The most of timer class l, since the result waits for the end of the call. */
const LONG_TIMER = 38 * 3_600_000;
const preparationErrors = [systemFailure, dataMissing, unexpectedDataValue, noHandoverNumberAvailable];

/** The anchor MSC asks another to take a call. */
export const PrepareHandover = defineOperation({
  name: 'prepareHandover',
  code: 68,
  argument: PrepareHandoverArg,
  result: PrepareHandoverRes,
  errors: [...preparationErrors, targetCellOutsideGroupCallArea],
  older: {
    2: {
      argument: extensible({ targetCellId: GlobalCellId.optional(), hoNumberNotRequired: flag(), anApdu }),
      result: extensible({ handoverNumber: IsdnAddressString.optional(), anApdu }),
      errors: preparationErrors,
    },
  },
});

/** The serving MSC asks the anchor to hand the call on, or to take it back. */
export const PrepareSubsequentHandover = defineOperation({
  name: 'prepareSubsequentHandover',
  code: 69,
  argument: PrepareSubsequentHandoverArg,
  result: AccessSignal,
  errors: [unexpectedDataValue, dataMissing, unknownMsc, subsequentHandoverFailure],
  older: {
    2: {
      argument: extensible({ targetCellId: GlobalCellId, targetMscNumber: IsdnAddressString, anApdu: BssApdu }),
      result: BareBssApdu,
    },
  },
});

/** The handset has arrived. The result comes when the call ends. Only version 1 has no argument. */
export const SendEndSignal = defineOperation({
  name: 'sendEndSignal',
  code: 29,
  argument: AccessSignal.optional(),
  result: extensible({ extensionContainer: opt(0, ExtensionContainer) }).optional(),
  operationClass: 3,
  timer: LONG_TIMER,
  older: { 3: { argument: AccessSignal }, 2: { argument: BareBssApdu, result: null }, 1: { argument: null } },
});

/** Carries a message from the radio network to the anchor MSC. */
export const ProcessAccessSignalling = defineOperation({
  name: 'processAccessSignalling',
  code: 33,
  argument: ProcessAccessSignallingArg,
  operationClass: 4,
  timer: 'short',
  older: { 2: { argument: BareBssApdu } },
});

/** Carries a message from the anchor MSC to the radio network. */
export const ForwardAccessSignalling = defineOperation({
  name: 'forwardAccessSignalling',
  code: 34,
  argument: ForwardAccessSignallingArg,
  operationClass: 4,
  timer: 'short',
  older: { 2: { argument: BareBssApdu } },
});

const cells = { targetCellId: GlobalCellId, servingCellId: GlobalCellId };
const ClassmarkInfo = hex([1, 2]);
const cellErrors = [unexpectedDataValue, unknownBaseStation, invalidTargetBaseStation];

/** Version 1's way to ask another MSC to take a call. */
export const PerformHandover = defineOperation({
  name: 'performHandover',
  code: 28,
  argument: asn.sequence({
    ...cells,
    channelType: hex([1, 10]),
    classmarkInfo: ClassmarkInfo,
    handoverPriority: opt(11, Octet),
    kc: opt(12, Kc),
  }),
  result: asn.sequence({ handoverNumber: IsdnAddressString, accessSignalInfo: ExternalSignalInfo }),
  errors: [...cellErrors, systemFailure, noRadioResourceAvailable, noHandoverNumberAvailable],
  timer: 'short',
});

/** Version 1's way to ask the anchor to hand the call on. */
export const PerformSubsequentHandover = defineOperation({
  name: 'performSubsequentHandover',
  code: 30,
  argument: asn.sequence({ ...cells, targetMscNumber: IsdnAddressString, classmarkInfo: opt(10, ClassmarkInfo) }),
  result: ExternalSignalInfo,
  errors: [...cellErrors, unknownMsc, subsequentHandoverFailure],
});
