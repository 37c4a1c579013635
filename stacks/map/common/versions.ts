import type { Schema } from '../../asn1/index.js';
import type { ApplicationContext, Operation } from '../../tc-user/operation.js';
import { defineContext, MAP_CONTEXT_ARCS } from '../operation.js';

type Mandatory<T> = { [K in keyof T]-?: undefined extends T[K] ? never : K }[keyof T];

/** The members of both versions. One is mandatory only if it is so in both. */
export type Spanning<New, Old> = Pick<New, Extract<Mandatory<New>, Mandatory<Old>>> &
  Partial<New> &
  Partial<Omit<Old, keyof New>>;

/** The newest schema, typed to hold an older version's values too. Each version writes only its own members. */
export function spanning<New, Old>(newest: Schema<New>, _older: Schema<Old>): Schema<Spanning<New, Old>> {
  return newest as Schema as Schema<Spanning<New, Old>>;
}

/** A SEQUENCE that was only one of its members in older versions. */
export function only<Key extends string, T>(key: Key, member: Schema<T>): Schema<Record<Key, T>> {
  return member.convert({
    decode: (value) => ({ [key]: value }) as Record<Key, T>,
    encode(record: Record<Key, T>) {
      if (record?.[key] === undefined) throw new Error(`this version carries '${key}' alone, and it is missing`);
      return record[key];
    },
  });
}

/** Makes the versions of one family of contexts (TS 29.002 §17.3.3). */
export function family(name: string, arc: number, operations: readonly Operation[]) {
  return (version: number, more: readonly Operation[] = []): ApplicationContext =>
    defineContext({
      name: `${name}Context-v${version}`,
      oid: `${MAP_CONTEXT_ARCS}${arc}.${version}`,
      operations: [...operations, ...more],
    });
}
