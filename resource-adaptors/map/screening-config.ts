import { suggest } from '../../base/suggest.js';
import { z } from '../../container/index.js';
import { STANDARD_CONTEXTS } from '../../stacks/map/contexts.js';
import { namesOfContext, namesOfOperation, plainName } from '../../stacks/map/screening.js';

export const MAX_RULES = 1_000;
export const MAX_MATCHES = 1_000;

const OID = /^[0-2](\.\d+)+$/;
const { contexts } = STANDARD_CONTEXTS;
const CONTEXT_NAMES = new Set(contexts.flatMap(namesOfContext));
const OPERATION_NAMES = new Set(
  contexts.flatMap((context) => [...context.operations.keys()].flatMap((code) => namesOfOperation(context, code))),
);

export const digitPrefix = z.string('Expected digits in quotes').regex(/^\d+$/, 'Expected digits, with no +');

/** It stands in a counter's name. */
export const label = z.string().regex(/^[A-Za-z][\w-]{0,63}$/, 'Expected a letter, then letters, digits, - or _');

/** A rule with a misspelt name would let through what it was meant to stop. */
function nameAmong(known: ReadonlySet<unknown>, shown: () => string[], what: string, otherwise: string): z.ZodString {
  return z.string().superRefine((name, context) => {
    if (OID.test(name) || known.has(plainName(name))) return;
    const hint = /^\d+$/.test(name) ? 'Write a code without quotes.' : suggest(name, new Set(shown()));
    context.addIssue({ code: 'custom', message: `'${name}' is not a standard ${what}. ${hint} ${otherwise}` });
  });
}

const context = nameAmong(
  CONTEXT_NAMES,
  () => contexts.map(({ name }) => name.replace(/-v\d+$/, '')),
  'context',
  "Give a bundle's own by its object identifier",
);
const operation = nameAmong(
  OPERATION_NAMES,
  () => contexts.flatMap(({ operations }) => [...operations.values()].map(({ name }) => name)),
  'operation',
  "Give a bundle's own by its code",
);

const listOf = <Item extends z.ZodType>(item: Item, about: string): z.ZodOptional<z.ZodArray<Item>> =>
  z.array(item).min(1).max(MAX_MATCHES).optional().describe(about);

const verdict = z.enum(['allow', 'deny']);

const rule = z.strictObject({
  name: label.optional().describe('What its counter is called. Its number, if absent'),
  action: verdict,
  callingGlobalTitles: listOf(digitPrefix, "How the sender's global title may start"),
  contexts: listOf(context, 'Names or object identifiers. Without the version, every version'),
  operations: listOf(z.union([z.int(), operation]), 'Names, local codes or global codes'),
});

export const areDistinct = (values: readonly unknown[]): boolean => new Set(values).size === values.length;

export const screening = z.strictObject({
  default: verdict.default('allow').describe('What becomes of an operation that matches no rule'),
  rules: z
    .array(rule)
    .max(MAX_RULES)
    .refine(
      (rules) => areDistinct(['default', ...rules.flatMap(({ name }) => name ?? [])]),
      "Give each rule a name of its own, other than 'default'",
    )
    .default([])
    .describe('The first that matches decides'),
});
