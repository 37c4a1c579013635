import { defineConfig, z } from 'tslee';
import { MAX_USSD_OCTETS } from 'tslee/sms';
import { checkSettings } from './config-checks.js';
import type { Key } from './pages.js';
import { pushSettings } from './push/config.js';
import { checkTarget, key, label, networkCode, screenText, targetFields, timeout } from './targets.js';

const rule = z
  .strictObject({
    code: z.string().regex(/^[*#]{1,3}\d{1,20}(\*\d{1,20}){0,8}#$/, "Expected a code in quotes, such as '*150#'"),
    match: z
      .enum(['dialAhead', 'exact', 'prefix'])
      .default('dialAhead')
      .describe('For *15#: exact takes only that, dialAhead also *15*…#, and prefix also *15…#'),
    ...targetFields,
  })
  .superRefine(checkTarget);

const navigation = (defaultKey: string, defaultLabel: string): z.ZodPrefault<z.ZodType<Key, Partial<Key>>> =>
  z.strictObject({ key: key.default(defaultKey), label: label.default(defaultLabel) }).prefault({});

const settings = z.strictObject({
  rules: z.array(rule).max(100_000).default([]),
  timeout: timeout.prefault('10s').describe('How long an application may take to answer'),
  replyTimeout: timeout.optional().describe("How long a subscriber may take; the MAP adaptor's limit unless given"),
  networkCode: networkCode.optional().describe('The networkCode that applications are given; from the IMSI unless set'),
  unknownCodes: z.enum(['answer', 'pass']).default('answer').describe('pass leaves them to other services'),
  texts: z
    .strictObject({
      unknownCode: screenText.default('Unknown service code.'),
      timeout: screenText.default('The service is taking too long. Please try again later.'),
      unavailable: screenText.default('The service is not available. Please try again later.'),
      invalidChoice: screenText.default('Invalid choice.'),
      tooManyAttempts: screenText.default('Too many invalid choices. Please dial again.'),
    })
    .prefault({}),
  paging: z
    .strictObject({
      maxOctets: z.int().min(20).max(MAX_USSD_OCTETS).default(MAX_USSD_OCTETS).describe('The size of a screen'),
      more: navigation('98', 'More'),
      back: navigation('97', 'Back'),
    })
    .prefault({}),
  menus: z
    .strictObject({
      attempts: z.int().min(1).max(10).default(3).describe('Invalid choices in a row that end the session'),
      back: navigation('0', 'Back'),
    })
    .prefault({}),
  push: pushSettings.optional().describe('Lets applications start sessions, with POST /api/v1/ussd/push'),
});

export type Settings = z.output<typeof settings>;
export type Rule = Settings['rules'][number];

/** What an operator may set under the gateway's `config`. */
export const GatewayConfig = defineConfig(settings.superRefine((value, context) => checkSettings(value, context)));
