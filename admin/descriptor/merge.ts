import { isMap, valueAt, type Path, type Plain, type PlainMap } from './plain.js';

type Maybe = Plain | undefined;

/** `adaptors.NAME` and `services.NAME` are this deep. */
const ENTRY_DEPTH = 2;

const keysOf = (...values: Maybe[]): string[] => [
  ...new Set(values.flatMap((value) => (isMap(value) ? Object.keys(value) : []))),
];

const single = (value: Maybe): value is string | number | boolean => value !== undefined && typeof value !== 'object';

/** Equal, whatever the order of keys. `5` and `'5'` are equal too, as the schema takes either. */
export function same(a: Maybe, b: Maybe): boolean {
  if (a === b) return true;
  if (isMap(a) && isMap(b)) {
    for (const key in a) if (!same(a[key], Object.hasOwn(b, key) ? b[key] : undefined)) return false;
    for (const key in b) if (b[key] !== undefined && !Object.hasOwn(a, key)) return false;
    return true;
  }
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => same(item, b[at]));
  return single(a) && single(b) && String(a) === String(b);
}

function mapOf(keys: readonly string[], valueOf: (key: string) => Maybe): PlainMap {
  const pairs = keys.map((key) => [key, valueOf(key)] as const);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined)) as PlainMap;
}

/** `given` laid over `defaults`, key by key. A list counts as one value. */
export function withDefaults(given: Maybe, defaults: Maybe): Maybe {
  if (given === undefined || given === null) return defaults === undefined ? given : defaults;
  if (!isMap(given) || !isMap(defaults)) return given;
  return mapOf(keysOf(given, defaults), (key) => withDefaults(valueAt(given, [key]), valueAt(defaults, [key])));
}

const mapOrNothing = (value: Maybe): boolean => value === undefined || value === null || isMap(value);

/** What is stored, with each key that the descriptor changed between `last` and `now`. `onWin` hears those keys. */
export function mergeDescriptor(
  last: Maybe,
  now: Maybe,
  stored: Maybe,
  onWin: (path: Path, overrides: boolean) => void,
  path: Path = [],
): Maybe {
  if (same(last, now)) return stored;
  // Half an entry, or the configuration of another type, is of no use.
  const whole =
    path.length === ENTRY_DEPTH &&
    (now === undefined ||
      stored === undefined ||
      !same(valueAt(now, ['type']), valueAt(stored, ['type']) ?? valueAt(now, ['type'])));
  if (whole || ![last, now, stored].every(mapOrNothing)) {
    if (!same(now, stored)) onWin(path, !same(last, stored));
    return now;
  }
  const merged = mapOf(keysOf(now, stored, last), (key) =>
    mergeDescriptor(valueAt(last, [key]), valueAt(now, [key]), valueAt(stored, [key]), onWin, [...path, key]),
  );
  return Object.keys(merged).length === 0 && !isMap(now) ? now : merged;
}

/** `stored` with just the difference between `before` and `after`, which also hold what flags gave. */
export function mergeChange(before: Maybe, after: Maybe, stored: Maybe): Maybe {
  if (same(before, after)) return stored;
  const at = (key: string | number): Maybe =>
    mergeChange(valueAt(before, [key]), valueAt(after, [key]), valueAt(stored, [key]));
  if (isMap(before) && isMap(after)) return mapOf(keysOf(after, stored), at);
  const alike =
    Array.isArray(after) && [before, stored].every((list) => Array.isArray(list) && list.length === after.length);
  return alike ? after.map((_, index) => at(index) ?? null) : after;
}
