/** An ordered set that costs nothing while it has one member, which is the usual case on the hot path. */
export type Few<T extends object> = T | Set<T> | undefined;

const NONE: readonly never[] = [];

export function withMember<T extends object>(few: Few<T>, member: T): Few<T> {
  if (few === undefined) return member;
  return few instanceof Set ? few.add(member) : new Set([few, member]);
}

export function withoutMember<T extends object>(few: Few<T>, member: T): Few<T> {
  if (few === member) return undefined;
  if (few instanceof Set && few.delete(member) && few.size === 0) return undefined;
  return few;
}

/** Members may be removed while this is walked. */
export function members<T extends object>(few: Few<T>): Iterable<T> {
  if (few === undefined) return NONE;
  return few instanceof Set ? few : [few];
}

export function memberCount<T extends object>(few: Few<T>): number {
  if (few === undefined) return 0;
  return few instanceof Set ? few.size : 1;
}
