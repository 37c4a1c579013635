import type { OpenInfo } from '../../stacks/map/dialogue-pdu.js';
import { E164, E212, type Address } from '../../stacks/sms/digits.js';
import type { UssdDialled } from './ussd-session.js';

const digitsIn = (plan: number, address: Address | undefined): string | undefined =>
  address?.numberingPlan === plan && address.digits !== '' ? address.digits : undefined;

function msisdnIn(open: OpenInfo | undefined, callingGlobalTitle: string | undefined): string | undefined {
  if (!open) return undefined;
  const origin = digitsIn(E164, open.originationReference);
  // An HLR or VLR that gives its own number there must not be taken for the subscriber, and billed.
  const unlessSender = origin === callingGlobalTitle ? undefined : origin;
  return open.callingMsisdn?.digits || (digitsIn(E164, open.destinationReference) ?? unlessSender);
}

/** Networks name the subscriber in different places. */
export function dialledEvent(
  code: string,
  msisdn: Address | undefined,
  open: OpenInfo | undefined,
  callingGlobalTitle: string | undefined,
): UssdDialled {
  return {
    code,
    msisdn: msisdn?.digits || (msisdnIn(open, callingGlobalTitle) ?? ''),
    imsi: digitsIn(E212, open?.destinationReference) ?? digitsIn(E212, open?.originationReference),
    callingGlobalTitle,
  };
}

/** Deep enough for `targetMs.msisdn` and `identity.imsiWithLmsi.imsi`. */
const DEPTH = 3;

function digitsUnder(key: string, value: unknown, depth: number): string | undefined {
  if (depth === 0 || typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return undefined;
  const fields = value as Record<string, unknown>;
  const own = fields[key];
  let digits = typeof own === 'string' ? own : (own as Partial<Address> | null | undefined)?.digits;
  for (const name in fields) digits ||= digitsUnder(key, fields[name], depth - 1);
  return digits || undefined;
}

/** The MSISDN that an operation's argument names, or else the IMSI. A few arguments are the MSISDN itself. */
export function subscriberIn(argument: unknown): string | undefined {
  const itself = (argument as Partial<Address> | null | undefined)?.digits;
  return itself || (digitsUnder('msisdn', argument, DEPTH) ?? digitsUnder('imsi', argument, DEPTH));
}
