/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { type Infer, type Schema } from '../../asn1/index.js';
import {
  at,
  EmlppPriority,
  extensible,
  Imsi,
  IsdnAddressString,
  Lmsi,
  OnlyExtensions,
  opt,
  SubscriberIdentity,
} from '../common-types.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { MmCode, ServiceKey } from './camel.js';
import { OfferedCamel4Functionalities, SupportedCamelPhases } from './capabilities.js';
import { LocationInformation, LocationInformationGprs } from './location-information.js';
import { extensionContainer, ExtensionContainer } from '../common/named.js';
import { RequestedInfo, SubscriberInfo } from './subscriber-info.js';

// A subscriber's location and state, asked for or reported (TS 29.002 §8.11.1, §8.11.2 and §8.1.8).

const { systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber, atiNotAllowed, mmEventNotSupported } =
  MapErrors;

const subscriberInfoRes = extensible({ subscriberInfo: SubscriberInfo, extensionContainer });
export interface SubscriberInfoRes extends Infer<typeof subscriberInfoRes> {}
export const SubscriberInfoRes: Schema<SubscriberInfoRes> = subscriberInfoRes;

const provideSubscriberInfoArg = extensible({
  imsi: at(0, Imsi),
  lmsi: opt(1, Lmsi),
  requestedInfo: at(2, RequestedInfo),
  extensionContainer: opt(3, ExtensionContainer),
  callPriority: opt(4, EmlppPriority),
});
export interface ProvideSubscriberInfoArg extends Infer<typeof provideSubscriberInfoArg> {}
export const ProvideSubscriberInfoArg: Schema<ProvideSubscriberInfoArg> = provideSubscriberInfoArg;

/** The HLR asks the serving node for a subscriber's location and state. */
export const ProvideSubscriberInfo = defineOperation({
  name: 'provideSubscriberInfo',
  code: 70,
  argument: ProvideSubscriberInfoArg,
  result: SubscriberInfoRes,
  errors: [dataMissing, unexpectedDataValue],
});

const anyTimeInterrogationArg = extensible({
  subscriberIdentity: at(0, SubscriberIdentity),
  requestedInfo: at(1, RequestedInfo),
  gsmScfAddress: at(3, IsdnAddressString),
  extensionContainer: opt(2, ExtensionContainer),
});
export interface AnyTimeInterrogationArg extends Infer<typeof anyTimeInterrogationArg> {}
export const AnyTimeInterrogationArg: Schema<AnyTimeInterrogationArg> = anyTimeInterrogationArg;

/** A service asks the HLR for a subscriber's location and state. */
export const AnyTimeInterrogation = defineOperation({
  name: 'anyTimeInterrogation',
  code: 71,
  argument: AnyTimeInterrogationArg,
  result: SubscriberInfoRes,
  errors: [systemFailure, atiNotAllowed, dataMissing, unexpectedDataValue, unknownSubscriber],
});

const noteMmEventArg = extensible({
  serviceKey: ServiceKey,
  eventMet: at(0, MmCode),
  imsi: at(1, Imsi),
  msisdn: at(2, IsdnAddressString),
  locationInformation: opt(3, LocationInformation),
  supportedCamelPhases: opt(5, SupportedCamelPhases),
  extensionContainer: opt(6, ExtensionContainer),
  locationInformationGprs: opt(7, LocationInformationGprs),
  offeredCamel4Functionalities: opt(8, OfferedCamel4Functionalities),
});
export interface NoteMmEventArg extends Infer<typeof noteMmEventArg> {}
export const NoteMmEventArg: Schema<NoteMmEventArg> = noteMmEventArg;

/** A VLR or an SGSN tells a service of an attach, a detach or a move. */
export const NoteMmEvent = defineOperation({
  name: 'noteMM-Event',
  code: 89,
  argument: NoteMmEventArg,
  result: OnlyExtensions,
  errors: [dataMissing, unexpectedDataValue, unknownSubscriber, mmEventNotSupported],
});
