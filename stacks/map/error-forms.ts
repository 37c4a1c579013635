import type { ErrorDefinition, Operation } from '../tc-user/operation.js';
import { MapErrors } from './errors.js';
import { formIn } from './operation.js';

// What each version lets an error carry (TS 29.002 §17.7.7, and GSM 09.02 for versions 1 and 2).

type Members = Record<string, unknown>;
type Conversion = (given: Members, version: number) => unknown;

const { absentSubscriber, absentSubscriberSm } = MapErrors;

const unchanged: Conversion = (given) => given;
const sinceVersion3: Conversion = (given, version) => (version >= 3 ? given : undefined);

/** A CHOICE of the cause alone, before version 3, and of a sequence that holds it. */
const causeOrSequence =
  (cause: string, sequence: string): Conversion =>
  (given, version) => {
    const members = (given[sequence] ?? given) as Members;
    if (version >= 3) return { [sequence]: members };
    return members[cause] === undefined ? undefined : { [cause]: members[cause] };
  };

const bareCause = (given: Members, cause: string): Members | undefined =>
  given[cause] === undefined ? undefined : { [cause]: given[cause], bare: true };

const inSequence = (given: Members): Members => ({ ...given, bare: undefined });

/** The other errors had no parameter before version 3. */
const CONVERSIONS = new Map<ErrorDefinition, Conversion>([
  [MapErrors.ssErrorStatus, unchanged],
  [MapErrors.ssIncompatibility, unchanged],
  [MapErrors.pwRegistrationFailure, unchanged],
  [MapErrors.systemFailure, causeOrSequence('networkResource', 'extensibleSystemFailureParam')],
  [MapErrors.callBarred, causeOrSequence('callBarringCause', 'extensibleCallBarredParam')],
  [MapErrors.cugReject, (given, version) => (version >= 3 ? inSequence(given) : bareCause(given, 'cugRejectCause'))],
  [
    MapErrors.roamingNotAllowed,
    (given, version) => {
      if (version >= 3) return inSequence(given);
      return version === 2 ? bareCause(given, 'roamingNotAllowedCause') : undefined;
    },
  ],
  [
    MapErrors.smDeliveryFailure,
    (given, version) => {
      if (version === 1) return bareCause(given, 'smEnumeratedDeliveryFailureCause');
      return inSequence(version === 2 ? { ...given, extensionContainer: undefined } : given);
    },
  ],
  [
    absentSubscriber,
    ({ mwdSet, ...newer }, version) => {
      if (version >= 3) return newer;
      return version === 1 && mwdSet !== undefined ? { mwdSet } : undefined;
    },
  ],
  [
    MapErrors.ssSubscriptionViolation,
    (given, version) => ((given.ssSubscriptionOption ? version === 1 : version >= 3) ? given : undefined),
  ],
]);

const STANDARD = new Set<ErrorDefinition>(Object.values(MapErrors));

/** An error's parameter, given in any of its forms, as that version of a standard context carries it. */
export function parameterIn(error: ErrorDefinition, parameter: unknown, version: number): unknown {
  if (!STANDARD.has(error)) return parameter;
  return (CONVERSIONS.get(error) ?? sinceVersion3)(parameter as Members, version);
}

/** Short messages got an error of their own for an absent subscriber in version 3. Gives the one that travels. */
export function errorIn(operation: Operation, error: ErrorDefinition, version: number): ErrorDefinition {
  if (error !== absentSubscriber && error !== absentSubscriberSm) return error;
  if (!operation.errors.includes(absentSubscriberSm)) return error;
  const { errors } = formIn(operation, version);
  if (errors.includes(error)) return error;
  return errors.includes(absentSubscriber) ? absentSubscriber : absentSubscriberSm;
}

/** The error as the operation's newest version has it. */
export function newestError(operation: Operation, error: ErrorDefinition): ErrorDefinition {
  return errorIn(operation, error, Infinity);
}
