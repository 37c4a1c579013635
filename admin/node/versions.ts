import { NotFoundError, StateError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { ServiceEntry } from '../descriptor/entries.js';
import { valueAt, type Plain, type PlainMap } from '../descriptor/plain.js';

/** For each service, the current one included. */
export const VERSIONS_KEPT = 10;

export interface Version {
  readonly digest: string;
  readonly version: string;
  /** The `bundle` key that named it. */
  readonly bundle: string;
  readonly deployedAt: number;
  /** The stored `config` and `links` that it last ran with. */
  readonly settings: PlainMap;
}

export interface History {
  readonly current: string;
  /** Oldest first. */
  readonly versions: readonly Version[];
}

/** The history, now that `entry` runs. Unless this is a rollback, the version that it replaces comes just before it. */
export function withCurrent(
  history: History | undefined,
  entry: ServiceEntry,
  stored: Plain | undefined,
  { now, rollback }: { readonly now: number; readonly rollback: boolean },
): History {
  const { digest, descriptor } = entry.code!.bundle!;
  const settings = { config: valueAt(stored, ['config']) ?? {}, links: valueAt(stored, ['links']) ?? {} };
  const old = history?.versions ?? [];
  if (old.some((each) => each.digest === digest) && (rollback || history?.current === digest)) {
    return { current: digest, versions: old.map((each) => (each.digest === digest ? { ...each, settings } : each)) };
  }
  const others = old.filter((each) => each.digest !== digest);
  const versions = [
    ...others.filter((each) => each.digest !== history?.current),
    ...others.filter((each) => each.digest === history?.current),
    { digest, version: descriptor.version, bundle: entry.bundle, deployedAt: now, settings },
  ];
  return { current: digest, versions: versions.slice(-VERSIONS_KEPT) };
}

/** The version before the current one, or the one that `to` names by its label or the start of its digest. */
export function rollbackTarget(service: string, history: History | undefined, to: string | undefined): Version {
  const { versions = [], current } = history ?? {};
  if (to === undefined) {
    const earlier = versions[versions.findIndex(({ digest }) => digest === current) - 1];
    if (earlier) return earlier;
    throw new StateError(`'${service}' has no earlier version. 'tslee service versions ${service}' lists them.`);
  }
  const labelled = versions.filter(({ version }) => version === to);
  const matches =
    labelled.length > 0 ? labelled : versions.filter(({ digest }) => to.length >= 4 && digest.startsWith(to));
  if (matches.length === 1) return matches[0]!;
  if (matches.length > 1) {
    const digests = matches.map(({ digest }) => digest.slice(0, 12)).join(', ');
    throw new StateError(`Several versions of '${service}' match '${to}'. Name one by its digest: ${digests}.`);
  }
  throw new NotFoundError(
    `'${service}' has no version '${to}'. ${suggest(to, new Set(versions.map(({ version }) => version)))}`,
  );
}
