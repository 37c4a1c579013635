import { z } from 'zod';
import { time } from './common.js';

export const traceKind = z.enum(['subscriber', 'service', 'adaptor']);

/** GET /traces. POST /traces takes `kind`, `value`, and maybe `maxDialogs` and `duration`. */
export const traceSummary = z.object({
  id: z.string(),
  kind: traceKind,
  value: z.string(),
  state: z.enum(['running', 'stopped', 'expired', 'full']),
  startedAt: time,
  dialogCount: z.int(),
  maxDialogs: z.int(),
  bytes: z.int(),
});

export const dialogSummary = z.object({
  id: z.string(),
  at: time,
  adaptor: z.string(),
  subscriber: z.string().optional(),
  title: z.string().describe("Its first message's summary, or else its first event"),
  services: z.array(z.string()),
  steps: z.int(),
  ended: z.string().optional().describe('Why its activity ended, once it has'),
  failed: z.boolean().describe('Whether a handler failed'),
  incomplete: z.boolean().describe('Whether steps were left out, for a limit'),
});

/** GET /traces/:id?limit=: its newest dialogs, newest first. */
export const traceDetail = traceSummary.extend({ dialogs: z.array(dialogSummary) });

const step = z.object({ ms: z.number().describe('Since the first step'), adaptor: z.string() });

export const dialogStep = z.discriminatedUnion('kind', [
  step.extend({
    kind: z.literal('message'),
    direction: z.enum(['in', 'out']),
    peer: z.string(),
    layer: z.string(),
    summary: z.string(),
    tree: z.unknown(),
    hex: z.string(),
    length: z.int(),
  }),
  step.extend({
    kind: z.literal('sbb'),
    service: z.string(),
    sbb: z.string(),
    event: z.string(),
    outcome: z.enum(['started', 'awaited', 'passed', 'finished', 'failed']),
    error: z.string().optional(),
  }),
  step.extend({ kind: z.literal('end'), reason: z.string() }),
]);

/** GET /traces/:id/dialogs/:dialog. GET /traces/:id/pcap?dialog= gives one dialog or all as a capture file. */
export const dialogDetail = dialogSummary.extend({ ladder: z.array(dialogStep) });

/** POST /handset {msisdn, code}, and POST /handset/:session {reply}. DELETE /handset/:session hangs up. */
export const handsetScreen = z.object({
  session: z.string(),
  kind: z.enum(['ask', 'notify', 'end', 'failed']),
  text: z.string(),
});
