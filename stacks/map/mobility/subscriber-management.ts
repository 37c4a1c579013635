/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { at, extensible, flag, HlrList, Imsi, IsdnAddressString, Lmsi, NetworkResource, opt } from '../common-types.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { VlrCapability } from './capabilities.js';
import { extensionContainer, ExtensionContainer } from '../common/named.js';
import {
  DeleteSubscriberDataArg,
  DeleteSubscriberDataArgV1,
  DeleteSubscriberDataArgV2,
  DeleteSubscriberDataRes,
  DeleteSubscriberDataResV2,
  InsertSubscriberDataArg,
  InsertSubscriberDataArgV1,
  InsertSubscriberDataArgV2,
  InsertSubscriberDataRes,
  InsertSubscriberDataResV2,
  ResetIdList,
} from './subscriber-data.js';

// Subscriber data management and fault recovery (TS 29.002 §8.8 and §8.10).

const { systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber, unidentifiedSubscriber } = MapErrors;

/** The HLR gives a VLR or an SGSN a subscriber's data, or a part of it. */
export const InsertSubscriberData = defineOperation({
  name: 'insertSubscriberData',
  code: 7,
  argument: InsertSubscriberDataArg,
  result: InsertSubscriberDataRes.optional(),
  errors: [dataMissing, unexpectedDataValue, unidentifiedSubscriber],
  older: {
    2: { argument: InsertSubscriberDataArgV2, result: InsertSubscriberDataResV2.optional() },
    1: { argument: InsertSubscriberDataArgV1, result: null },
  },
});

/** The HLR withdraws services from a subscriber. */
export const DeleteSubscriberData = defineOperation({
  name: 'deleteSubscriberData',
  code: 8,
  argument: DeleteSubscriberDataArg,
  result: DeleteSubscriberDataRes.optional(),
  errors: [dataMissing, unexpectedDataValue, unidentifiedSubscriber],
  older: {
    2: { argument: DeleteSubscriberDataArgV2, result: DeleteSubscriberDataResV2.optional() },
    1: { argument: DeleteSubscriberDataArgV1, result: null },
  },
});

const hlrList = HlrList.optional();
const resetArg = extensible({
  sendingNodeNumber: asn.choice({ hlrNumber: IsdnAddressString, cssNumber: at(1, IsdnAddressString) }),
  hlrList,
  extensionContainer: opt(0, ExtensionContainer),
  resetIdList: opt(1, ResetIdList),
  subscriptionData: opt(2, InsertSubscriberDataArg),
  subscriptionDataDeletion: opt(3, DeleteSubscriberDataArg),
});
export interface ResetArg extends Infer<typeof resetArg> {
  /** Version 1 only, where it is `hlr` if left out. */
  networkResource?: Infer<typeof NetworkResource>;
}
const ResetArg: Schema<ResetArg> = resetArg;
const restarted = { sendingNodeNumber: asn.choice({ hlrNumber: IsdnAddressString }), hlrList };
const ResetArgV1 = extensible({ networkResource: NetworkResource, ...restarted }).convert<ResetArg>({
  decode: (argument) => argument,
  encode({ networkResource = 'hlr', sendingNodeNumber: { hlrNumber }, ...rest }) {
    if (!hlrNumber) throw new Error("version 1 needs an 'hlrNumber'");
    return { ...rest, networkResource, sendingNodeNumber: { hlrNumber } };
  },
});

/** An HLR or a CSS says that it has restarted. */
export const Reset = defineOperation({
  name: 'reset',
  code: 37,
  argument: ResetArg,
  operationClass: 4,
  older: { 2: { argument: extensible(restarted) }, 1: { argument: ResetArgV1 } },
});

/** After its restart, the HLR asks that the subscriber check their supplementary services. */
export const ForwardCheckSsIndication = defineOperation({
  name: 'forwardCheckSS-Indication',
  code: 38,
  operationClass: 4,
  timer: 'short',
});

const restored = { imsi: Imsi, lmsi: Lmsi.optional() };
const restorer = { hlrNumber: IsdnAddressString, msNotReachable: flag() };
const restoreDataArg = extensible({
  ...restored,
  extensionContainer,
  vlrCapability: opt(6, VlrCapability),
  restorationIndicator: flag(7),
});
export interface RestoreDataArg extends Infer<typeof restoreDataArg> {}
export const RestoreDataArg: Schema<RestoreDataArg> = restoreDataArg;
const restoreDataRes = extensible({ ...restorer, extensionContainer });
export interface RestoreDataRes extends Infer<typeof restoreDataRes> {}
export const RestoreDataRes: Schema<RestoreDataRes> = restoreDataRes;

/** A VLR asks for the data of a subscriber that it has lost. */
export const RestoreData = defineOperation({
  name: 'restoreData',
  code: 57,
  argument: RestoreDataArg,
  result: RestoreDataRes,
  errors: [systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber],
  older: { 2: { argument: extensible(restored), result: extensible(restorer) } },
});
