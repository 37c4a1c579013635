import { defineEvent, NotFoundError, z, type NullActivity } from 'tslee';
import { REASONS } from '../application-session.js';
import type { Settings } from '../config.js';
import { RuleTable } from '../rule-table.js';
import { screenText, type Target } from '../targets.js';
import { menuName, phoneNumber, type PushSettings } from './config.js';

const visibleText = screenText.refine((text) => text.trim() !== '', 'Expected a text that is not blank');

export const pushRequest = z
  .strictObject({
    to: phoneNumber.describe("The subscriber's number"),
    ask: visibleText.optional().describe('A question, whose reply comes back'),
    notify: visibleText.optional().describe('A text that takes no reply. Beside ask, it is shown after the reply'),
    menu: menuName.optional().describe('The name of one of push.menus'),
    code: z.string().min(1).max(182).optional().describe('Starts the rule for this code, as if it had been dialled'),
    wait: z.boolean().default(true).describe('With false, the answer comes at once, and only eventUrl hears the end'),
  })
  .refine(({ ask, notify, menu, code }) => [ask ?? notify, menu, code].filter(Boolean).length === 1, {
    error: 'Give one of notify, ask (with or without notify), menu and code',
  });

export const pushResult = z.object({
  sessionId: z.string(),
  status: z.enum(['Success', 'Incomplete', 'Failed', 'Pending']),
  reason: z.enum(REASONS).optional(),
  reply: z.string().optional().describe('The reply to ask'),
  inputs: z.array(z.string()).optional().describe('Every reply, without paging keys'),
  errorMessage: z.string().optional(),
});

export type PushRequest = z.output<typeof pushRequest>;
export type PushResult = z.output<typeof pushResult>;

/** What is to be shown. */
export interface Script {
  readonly ask?: string;
  readonly target: Target;
  readonly serviceCode: string;
  readonly inputs: string[];
}

/** A push on its way from the route to an SBB, with the settings that it was checked against. */
export interface Order extends Script {
  readonly sessionId: string;
  readonly msisdn: string;
  readonly settings: Settings;
  readonly push: PushSettings;
  /** Exactly one of these two is called at once. */
  accept(): void;
  refuse(error: Error): void;
  finish(result: PushResult): void;
}

export const PushOrdered = defineEvent<Order>('ussd-gateway.PushOrdered');
export const PushAccepted = defineEvent<Order, NullActivity>('ussd-gateway.PushAccepted');

/** Throws `NotFoundError` for a menu or a code that is not configured. */
export function scriptOf({ ask, notify = '', menu, code }: PushRequest, { rules, push }: Settings): Script {
  if (code !== undefined) {
    const match = RuleTable.of(rules).find(code);
    if (!match) throw new NotFoundError("No rule of the gateway matches that code. Give one such as '*150#'.");
    return { target: match.rule, serviceCode: match.serviceCode, inputs: match.inputs };
  }
  if (menu === undefined) return { ask, target: { end: notify }, serviceCode: '', inputs: [] };
  const menus = push?.menus ?? {};
  if (!Object.hasOwn(menus, menu)) throw new NotFoundError(`There is no menu '${menu}'. Declare it under push.menus.`);
  return { target: menus[menu]!, serviceCode: menu, inputs: [] };
}
