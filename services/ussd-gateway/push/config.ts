import { z } from 'tslee';
import { applicationFields, checkTarget, targetFields, timeout } from '../targets.js';

export const menuName = z.string().regex(/^[\w-]{1,64}$/, 'Expected up to 64 letters, digits, dashes and underscores');

export const phoneNumber = z
  .string()
  .regex(/^\+?[1-9]\d{4,14}$/, "Expected an international number in quotes, such as '+447700900001'");

export const pushSettings = z
  .strictObject({
    number: phoneNumber.describe("The gateway's own number, as the network knows it"),
    via: z.enum(['msc', 'hlr']).default('msc').describe('msc asks the HLR where the subscriber is; hlr sends it there'),
    pointCode: z.int().min(0).max(0xffffff).optional().describe('The next node; the ss7 entity routes unless given'),
    routeOn: z.enum(['gt', 'ssn']).default('gt').describe('ssn when pointCode is the HLR and the MSC itself'),
    translationType: z.int().min(0).max(255).default(0).describe('Of the global titles that pushes are sent to'),
    subsystem: z.int().min(2).max(254).optional().describe("Ours; the map entity's first unless given"),
    mscSubsystem: z.int().min(2).max(254).default(8).describe('7 where the VLR takes USSD'),
    hlrTimeout: timeout.prefault('10s').describe('How long the HLR may take to say where the subscriber is'),
    maxSessions: z.int().min(1).max(1_000_000).default(10_000).describe('Open pushes, past which more are refused'),
    menus: z
      .record(menuName, z.strictObject(targetFields).superRefine(checkTarget))
      .default({})
      .describe('What can be pushed by name, and cannot be dialled'),
    eventUrl: applicationFields.eventUrl.describe('Where the end of every push is told'),
    format: applicationFields.format,
    headers: applicationFields.headers.describe('Sent to eventUrl'),
  })
  .refine(({ routeOn, pointCode }) => routeOn === 'gt' || pointCode !== undefined, {
    error: 'Routing on the subsystem needs a pointCode',
    path: ['pointCode'],
  });

export type PushSettings = z.output<typeof pushSettings>;
