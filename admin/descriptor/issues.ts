import type { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { isMap, type Path, type Plain } from './plain.js';
import type { Shape } from './shape.js';

type Issue = z.core.$ZodIssue;

const KINDS = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  object: 'a mapping of keys to values',
  array: 'a list',
} as const;

/** Replaces a union's issue by those of the alternative that came nearest, and makes every path whole. */
export function flatten(issues: readonly Issue[], under: Path = []): (Issue & { path: Path })[] {
  return issues.flatMap((issue) => {
    const path = [...under, ...(issue.path as Path)];
    if (issue.code === 'invalid_union') {
      const rightKind = (errors: Issue[]): boolean =>
        !errors.some(({ code, path }) => path.length === 0 && (code === 'invalid_type' || code === 'invalid_value'));
      const [nearest] = issue.errors.filter(rightKind).sort((a, b) => a.length - b.length);
      if (nearest && isStock(issue)) return flatten(nearest, path);
    }
    return [{ ...issue, path }];
  });
}

/** Whether the message is zod's own, not one that the schema's author wrote. */
function isStock({ message }: Issue): boolean {
  return /^(Invalid (input|option|string|key|discriminator)|Too (big|small))/.test(message);
}

function expected(shape: Shape): string {
  const kinds = Object.entries(KINDS).filter(([type]) => shape.wants(type as keyof typeof KINDS));
  return shape.choices ? `one of: ${shape.choices.map(String).join(', ')}` : kinds.map(([, name]) => name).join(' or ');
}

function shown(value: Plain): string {
  if (typeof value === 'object') return isMap(value) ? 'a mapping' : value ? 'a list' : 'nothing';
  return typeof value === 'string' ? `'${value.length > 60 ? `${value.slice(0, 60)}…` : value}'` : String(value);
}

function bound(side: string, limit: number | bigint, origin: string): string {
  if (origin === 'string') return `This needs ${side} ${limit} character${limit === 1 ? '' : 's'}`;
  if (origin === 'array') return `This needs ${side} ${limit} item${limit === 1 ? '' : 's'}`;
  return `This must be ${side} ${limit}`;
}

export interface Subject {
  readonly shape: Shape;
  readonly value: Plain | undefined;
  /** The key is there, with nothing after it. */
  readonly blank: boolean;
  /** What to call a value that must not be shown. */
  readonly alias: string | undefined;
}

/** A zod issue in users' words. */
export function explain(issue: Issue, { shape, value, blank, alias }: Subject): string {
  const wanted = expected(shape);
  if (blank) {
    const trap = shape.wants('string') ? ' Text that starts with # needs quotes.' : '';
    if (issue.code !== 'custom') return `This has no value.${wanted && ` Give ${wanted}.`}${trap}`;
  } else if (value === undefined && issue.code !== 'custom') {
    return `This key is missing.${wanted && ` Give ${wanted}.`}`;
  }
  const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;
  if (issue.code === 'invalid_key') return sentence(issue.issues[0]?.message ?? issue.message);
  if (!isStock(issue) || value === undefined) return sentence(issue.message);
  const given = alias ?? shown(value);
  const not = typeof value === 'number' ? `, not ${given}.` : '.';
  switch (issue.code) {
    case 'too_small':
      return bound(issue.inclusive === false ? 'more than' : 'at least', issue.minimum, issue.origin) + not;
    case 'too_big':
      return bound(issue.inclusive === false ? 'less than' : 'at most', issue.maximum, issue.origin) + not;
    case 'invalid_format':
      return `Expected text that matches ${issue.pattern ?? issue.format}, not ${given}.`;
    case 'invalid_type':
    case 'invalid_value':
    case 'invalid_union':
      if (shape.choices && alias === undefined && typeof value !== 'object') {
        return `${given} is not allowed here. ${suggest(String(value), shape.choices.map(String))}`;
      }
      if (issue.code === 'invalid_type' && issue.expected === 'int') return `Expected a whole number, not ${given}.`;
      if (shape.keys.length > 0 && !isMap(value)) {
        return `Expected ${wanted}, not ${given}. Its keys are: ${shape.keys.join(', ')}.`;
      }
      return wanted ? `Expected ${wanted}, not ${given}.` : sentence(issue.message);
    default:
      return sentence(issue.message);
  }
}
