import { same } from './merge.js';
import { isMap, valueAt, type Plain } from './plain.js';
import { MASK } from './secrets.js';

/**
 * `sent`, with the value from `written` wherever it has the mask. `shown` is what the sender was given. A mask that
 * stands for nothing is left, and validation refuses it. Defaults that come back as they were shown are left out, so
 * that they stay defaults.
 */
export function unmask(sent: Plain, written: Plain | undefined, shown: Plain | undefined): Plain {
  if (sent === MASK) return shown === MASK ? (written ?? MASK) : sent;
  const from = (item: Plain, key: string | number): Plain =>
    unmask(item, valueAt(written, [key]), valueAt(shown, [key]));
  if (isMap(sent)) {
    const isUntouchedDefault = ([key, item]: [string, Plain]): boolean =>
      valueAt(written, [key]) === undefined && same(item, valueAt(shown, [key]));
    const meant = Object.entries(sent).filter((entry) => !isUntouchedDefault(entry));
    return Object.fromEntries(meant.map(([key, item]) => [key, from(item, key)]));
  }
  if (!Array.isArray(sent) || !Array.isArray(shown)) return sent;
  // A rule that has moved keeps its own secret, and never takes that of the rule whose place it has.
  const origins = sent.map((item, at) => (same(item, shown[at]) ? at : shown.findIndex((old) => same(item, old))));
  const inPlace = sent.length === shown.length && origins.every((origin, at) => origin < 0 || origin === at);
  const oneEdited = inPlace && origins.filter((origin) => origin < 0).length === 1;
  return sent.map((item, at) => from(item, oneEdited ? at : origins[at]!));
}
