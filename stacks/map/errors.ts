import { asn } from '../asn1/index.js';
import { defineError } from '../tc-user/operation.js';
import { ExtensionContainer } from './common-types.js';

// TS 29.002 §17.6.6 and §17.7.7.

const extensionContainer = ExtensionContainer.optional();
const extensible = { extensible: true } as const;
const OnlyExtensions = asn.sequence({ extensionContainer }, extensible);
const flag = asn.flag();

const NetworkResource = asn.enumerated(['plmn', 'hlr', 'vlr', 'pvlr', 'controllingMSC', 'vmsc', 'eir', 'rss']);
const AdditionalNetworkResource = asn.enumerated(['sgsn', 'ggsn', 'gmlc', 'gsmSCF', 'nplr', 'auc', 'ue', 'mme'], {
  extensible: { after: 'auc' },
});
const FailureCause = asn.enumerated(['limitReachedOnNumberOfConcurrentLocationRequests'], extensible);
const CallBarringCause = asn.enumerated(['barringServiceActive', 'operatorBarring']);
const AbsentSubscriberReason = asn.enumerated(
  ['imsiDetach', 'restrictedArea', 'noPageResponse', 'purgedMS', 'mtRoamingRetry', 'busySubscriber'],
  { extensible: { after: 'noPageResponse' } },
);

/** MAP's errors, for `fail` and to compare with an `OperationError`'s `error`. */
export const MapErrors = Object.freeze({
  illegalSubscriber: defineError({ name: 'illegalSubscriber', code: 9, parameter: OnlyExtensions }),
  illegalEquipment: defineError({ name: 'illegalEquipment', code: 12, parameter: OnlyExtensions }),
  callBarred: defineError({
    name: 'callBarred',
    code: 13,
    parameter: asn.choice({
      callBarringCause: CallBarringCause,
      extensibleCallBarredParam: asn.sequence(
        {
          callBarringCause: CallBarringCause.optional(),
          extensionContainer,
          unauthorisedMessageOriginator: asn.implicit(1, flag).optional(),
          anonymousCallRejection: asn.implicit(2, flag).optional(),
        },
        { extensible: { after: 'extensionContainer' } },
      ),
    }),
  }),
  absentSubscriber: defineError({
    name: 'absentSubscriber',
    code: 27,
    parameter: asn.sequence(
      { extensionContainer, absentSubscriberReason: asn.implicit(0, AbsentSubscriberReason).optional() },
      { extensible: { after: 'extensionContainer' } },
    ),
  }),
  systemFailure: defineError({
    name: 'systemFailure',
    code: 34,
    parameter: asn.choice({
      networkResource: NetworkResource,
      extensibleSystemFailureParam: asn.sequence(
        {
          networkResource: NetworkResource.optional(),
          extensionContainer,
          additionalNetworkResource: asn.implicit(0, AdditionalNetworkResource).optional(),
          failureCauseParam: asn.implicit(1, FailureCause).optional(),
        },
        { extensible: { after: 'extensionContainer' } },
      ),
    }),
  }),
  dataMissing: defineError({ name: 'dataMissing', code: 35, parameter: OnlyExtensions }),
  unexpectedDataValue: defineError({
    name: 'unexpectedDataValue',
    code: 36,
    parameter: asn.sequence(
      { extensionContainer, unexpectedSubscriber: asn.implicit(0, flag).optional() },
      { extensible: { after: 'extensionContainer' } },
    ),
  }),
  unknownAlphabet: defineError({ name: 'unknownAlphabet', code: 71 }),
  ussdBusy: defineError({ name: 'ussdBusy', code: 72 }),
});
