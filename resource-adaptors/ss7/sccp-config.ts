import { z } from '../../container/index.js';
import { MAX_DATA, SCCP_PARAMETERS } from '../../stacks/sccp/settings.js';
import { pointCode } from './point-code.js';
import { checkSccp } from './sccp-checks.js';

const upTo = (max: number): z.ZodInt => z.int().min(0).max(max);
const byId = <Entry extends z.ZodType>(entry: Entry): z.ZodDefault<z.ZodRecord<z.ZodString, Entry>> =>
  z.record(z.string().min(1), entry).default(() => ({}));
const text = (pattern: RegExp, expected: string): z.ZodString =>
  z.string(expected).max(128, 'Expected at most 128 characters').regex(pattern, expected);
const reserved = z.int().optional().describe('Kept for jSS7 scripts; it has no effect');

const range = {
  first: pointCode.describe('The first point code of the range'),
  last: pointCode.optional().describe('The last one; by default the same'),
};

const titleKind = {
  translationType: upTo(255).optional(),
  numberingPlan: upTo(15).optional().describe('1 is E.164, 6 is E.212, 7 is E.214'),
  natureOfAddress: upTo(127).optional().describe('3 is national, 4 is international'),
};

const sap = z.strictObject({
  pointCode: pointCode.describe('A point code of ours'),
  networkIndicator: upTo(3).optional().describe("By default the entity's"),
  mtp3Id: reserved,
  destinations: byId(
    z.strictObject({
      ...range,
      firstSls: upTo(255).default(0),
      lastSls: upTo(255).default(255),
      slsMask: upTo(255).default(255).describe('Applied to the SLS before it is compared'),
    }),
  ).describe('The messages that are sent from this point code'),
});

const address = z.strictObject({
  pointCode: pointCode.optional().describe('Where the message goes; by default to this node'),
  ssn: upTo(255).optional().describe("By default, or if 0, the called address's"),
  routeOn: z.enum(['ssn', 'gt']).optional().describe('By default ssn if one is given here, and otherwise gt'),
  digits: text(/^\+?[\da-f/-]+$/i, "Expected digits in quotes, with / between sections and - for none, such as '44/-'")
    .optional()
    .describe('What the R sections of the mask put in'),
  ...titleKind,
});

const addressOrId = z.union(
  [address, z.string().min(1), z.int()],
  'Expected an address, such as { pointCode: 1, ssn: 6 }, or the id of one under addresses',
);

const rule = z.strictObject({
  digits: z
    .string("Expected a pattern in quotes, such as '44/*'")
    .describe('The titles to match: ? is one digit, * any number, / parts sections. Commas or lines part patterns'),
  mask: text(/^[KR-](\/[KR-])*$/i, 'Expected K, R or - for each section, such as R/K')
    .optional()
    .describe('For each section: K keeps it, R replaces it, - leaves it out. By default all are kept'),
  ...titleKind,
  ssn: upTo(255).optional().describe('Does not match an address that names another subsystem'),
  origin: z.enum(['local', 'remote']).optional().describe("Matches only our own messages, or only peers'"),
  type: z
    .enum(['solitary', 'dominant', 'loadshared'])
    .optional()
    .describe('By default dominant with a backup, and solitary without'),
  primary: addressOrId.describe('An address, or the id of one under addresses'),
  backup: addressOrId.optional().describe('An address, or the id of one under backupAddresses or else addresses'),
  loadshareBit: upTo(7).optional().describe('The bit of the SLS that chooses the backup; 3 by default'),
  routeOn: z.enum(['ssn', 'gt']).optional().describe('Kept for jSS7 scripts; it is not compared'),
  pointCode: pointCode.optional().describe('Kept for jSS7 scripts; it is not compared'),
});

const tables = z.strictObject({
  rules: byId(rule).describe('Global title translation. The most specific rule wins'),
  addresses: byId(address).describe('Addresses that rules name by id'),
  backupAddresses: byId(address).describe('Backup addresses with ids of their own, as jSS7 has them'),
  saps: byId(sap).describe('Service access points: further point codes of ours'),
  remotePoints: byId(z.strictObject({ pointCode, flags: reserved, mask: reserved })).describe(
    'Points whose state is shown. Others are reached as well',
  ),
  remoteSubsystems: byId(
    z.strictObject({
      pointCode,
      ssn: z.int().min(2).max(255),
      flags: reserved,
      prohibitedOnResume: z.boolean().optional().describe('When its point comes back, wait for it to pass a test'),
    }),
  ).describe('Subsystems whose state is shown. Others are reached as well'),
  longMessageRules: byId(z.strictObject({ ...range, type: z.enum(['udt', 'xudt', 'ludt']) })).describe(
    'The message type for a range of point codes. Others get UDT, or XUDT segments for long data',
  ),
  concernedPoints: byId(z.strictObject({ pointCode })).describe('Who is told when a subsystem of ours comes or goes'),
  maxXudtData: z
    .int()
    .min(160)
    .max(255)
    .default(SCCP_PARAMETERS.maxXudtData)
    .describe('Under an xudt rule, longer data is segmented (zMarginXudtMessage in jSS7)'),
  maxData: z
    .int()
    .min(2560)
    .max(MAX_DATA)
    .default(SCCP_PARAMETERS.maxData)
    .describe('The most data that is sent as one message, segmented or not (maxDataMessage in jSS7)'),
  removePointCode: z
    .boolean()
    .default(SCCP_PARAMETERS.removePointCode)
    .describe('After translation, addresses that route on title carry no point code (removeSpc in jSS7)'),
  subsystemTestFactor: z
    .number()
    .min(1)
    .max(4)
    .default(SCCP_PARAMETERS.subsystemTestFactor)
    .describe('How the wait between subsystem tests grows (sstTimerDuration_IncreaseFactor in jSS7)'),
});

export type SccpConfig = z.output<typeof tables>;

/**
 * The entity's `sccp` key. jSS7's reassemblyTimerDelay, sstTimerDuration_Min and sstTimerDuration_Max are the
 * entity's `timers.reassembly`, `timers.subsystemTest` and `timers.subsystemTestMax`.
 */
export const sccpConfig = tables
  .superRefine((config, context) =>
    checkSccp(config, (path, message) => context.addIssue({ code: 'custom', path, message })),
  )
  .prefault({});
