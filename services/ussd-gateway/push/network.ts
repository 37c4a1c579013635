import { messageOf, ActivityEndedError, TimeoutError, UnavailableError } from 'tslee';
import {
  e164,
  e212,
  MapDialogEndedError,
  OperationError,
  RejectError,
  SendRoutingInfoForSm,
  type MapLink,
  type MapOpenOptions,
  type UssdSession,
} from 'tslee/map';
import type { Outcome } from '../application-session.js';
import type { PushSettings } from './config.js';

const HLR_SUBSYSTEM = 6;
const INTERNATIONAL_E164 = { numberingPlan: 1, natureOfAddress: 4 } as const;

/** Where the HLR says that a subscriber is. */
export interface Whereabouts {
  readonly imsi: string;
  readonly msc: string;
}

function towards(digits: string, ssn: number, push: PushSettings): Omit<MapOpenOptions, 'context'> {
  const { routeOn, pointCode, translationType, subsystem } = push;
  const globalTitle = { digits, translationType, ...INTERNATIONAL_E164 };
  const remoteAddress = { routeOn, ssn, globalTitle, ...(routeOn === 'ssn' && { pointCode }) };
  return { remoteAddress, remotePointCode: pointCode, subsystem };
}

const ownNumber = (push: PushSettings): ReturnType<typeof e164> => e164(push.number.replace('+', ''));

export async function locate(map: MapLink, msisdn: string, push: PushSettings): Promise<Whereabouts> {
  // With priority, the HLR answers even while short messages wait for the subscriber.
  const question = { msisdn: e164(msisdn), smRpPri: true, serviceCentreAddress: ownNumber(push) };
  const options = { ...towards(msisdn, HLR_SUBSYSTEM, push), timeout: push.hlrTimeout };
  const { imsi, locationInfoWithLmsi } = await map.invoke(SendRoutingInfoForSm, question, options);
  return { imsi, msc: locationInfoWithLmsi.networkNodeNumber.digits };
}

/** With the subscriber's MSC; or, when that is not known, with the HLR, which relays. */
export function openSession(map: MapLink, msisdn: string, push: PushSettings, found?: Whereabouts): UssdSession {
  return map.openUssd({
    ...(found ? towards(found.msc, push.mscSubsystem, push) : towards(msisdn, HLR_SUBSYSTEM, push)),
    destinationReference: found ? e212(found.imsi) : e164(msisdn),
    originationReference: ownNumber(push),
    subscriber: msisdn,
  });
}

const BY_MAP_ERROR: Readonly<Record<string, Outcome['reason']>> = {
  unknownSubscriber: 'unknownSubscriber',
  absentSubscriber: 'absentSubscriber',
  absentSubscriberSM: 'absentSubscriber',
  ussdBusy: 'busy',
  callBarred: 'barred',
  illegalSubscriber: 'barred',
  illegalEquipment: 'barred',
  teleserviceNotProvisioned: 'barred',
};

const failure = (reason: Outcome['reason'], error: unknown): Outcome => ({
  status: 'Failed',
  reason,
  errorMessage: messageOf(error),
});

/** The outcome, if it was the network that refused the push or could not be reached. */
export function networkFailure(error: unknown): Outcome | undefined {
  if (error instanceof OperationError) return failure(BY_MAP_ERROR[error.error.name] ?? 'networkError', error);
  if (error instanceof RejectError) return failure('networkError', error);
  if (!(error instanceof ActivityEndedError)) return undefined;
  if (error.reason === 'undeliverable') return failure('noRoute', error);
  return error instanceof MapDialogEndedError && error.reason === 'refused'
    ? failure('networkError', error)
    : undefined;
}

/** The outcome of whatever went wrong before a session was open. */
export function notReached(error: unknown): Outcome {
  if (error instanceof TimeoutError) return failure('hlrTimeout', error);
  if (error instanceof UnavailableError) return failure('noRoute', error);
  return networkFailure(error) ?? failure(error instanceof ActivityEndedError ? 'networkError' : 'error', error);
}
