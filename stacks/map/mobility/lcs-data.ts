/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  extensible,
  ExtSsStatus,
  IsdnAddressString,
  LcsClientExternalId,
  LcsClientInternalId,
  LcsServiceTypeId,
  listOf,
  OPEN_ENDED,
  opt,
} from '../common-types.js';
import { ExtensionContainer, SsCode } from '../common/named.js';

// Who may locate a subscriber (TS 29.002 §17.7.1).

const NotificationToMsUser = asn.enumerated(
  [
    'notifyLocationAllowed',
    'notifyAndVerifyLocationAllowedIfNoResponse',
    'notifyAndVerifyLocationNotAllowedIfNoResponse',
    'locationNotAllowed',
  ],
  OPEN_ENDED,
);
const permission = {
  gmlcRestriction: opt(0, asn.enumerated(['gmlcList', 'homeCountry'], OPEN_ENDED)),
  notificationToMsUser: opt(1, NotificationToMsUser),
  extensionContainer: opt(2, ExtensionContainer),
};

const externalClient = extensible({ clientIdentity: LcsClientExternalId, ...permission });
export interface ExternalClient extends Infer<typeof externalClient> {}
export const ExternalClient: Schema<ExternalClient> = externalClient;

const lcsPrivacyClass = extensible({
  ssCode: SsCode,
  ssStatus: ExtSsStatus,
  notificationToMsUser: opt(0, NotificationToMsUser),
  externalClientList: opt(1, asn.sequenceOf(ExternalClient, { size: [0, 5] })),
  plmnClientList: opt(2, listOf(LcsClientInternalId, 5)),
  extensionContainer: opt(3, ExtensionContainer),
  extExternalClientList: opt(4, listOf(ExternalClient, 35)),
  serviceTypeList: opt(5, listOf(extensible({ serviceTypeIdentity: LcsServiceTypeId, ...permission }), 32)),
});
export interface LcsPrivacyClass extends Infer<typeof lcsPrivacyClass> {}
export const LcsPrivacyClass: Schema<LcsPrivacyClass> = lcsPrivacyClass;
const LcsPrivacyExceptionList = listOf(LcsPrivacyClass, 4);
const MolrClass = extensible({ ssCode: SsCode, ssStatus: ExtSsStatus, extensionContainer: opt(0, ExtensionContainer) });

const lcsInformation = extensible({
  gmlcList: opt(0, listOf(IsdnAddressString, 5)),
  lcsPrivacyExceptionList: opt(1, LcsPrivacyExceptionList),
  molrList: opt(2, listOf(MolrClass, 3)),
  addLcsPrivacyExceptionList: opt(3, LcsPrivacyExceptionList),
});
export interface LcsInformation extends Infer<typeof lcsInformation> {}
export const LcsInformation: Schema<LcsInformation> = lcsInformation;
