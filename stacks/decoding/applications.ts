import * as map from '../map/codec.js';
import type { Code } from '../tcap/service.js';
import type { Reading } from './layer.js';

export type ParameterKind = map.ParameterKind;

/** A user of TCAP. Its name is the key under which its values stand in a component. */
export interface Application {
  readonly name: string;
  readonly subsystems: readonly number[];
  ownsContext(oid: string): boolean;
  nameOf(kind: ParameterKind, code: Code): string | undefined;
  /** Undefined when it has no schema for that code. */
  decodeParameter(kind: ParameterKind, code: Code, bytes: Uint8Array): unknown;
  encodeParameter(kind: ParameterKind, code: Code, value: unknown): Buffer;
  /** Undefined for an EXTERNAL that is not its own. */
  decodeInformation?(external: Uint8Array): unknown;
  encodeInformation?(value: unknown): Buffer;
}

/** The contexts of CAP phases 1 and 2 stand among MAP's. */
const CAP_FAMILIES = /^0\.4\.0\.0\.1\.0\.5[012]\./;

export const APPLICATIONS: readonly Application[] = [
  {
    name: 'map',
    // TS 23.003 §8.
    subsystems: [5, 6, 7, 8, 9, 10, 145, 147, 148, 149, 150],
    ownsContext: (oid) => oid.startsWith(map.MAP_CONTEXT_ARCS) && !CAP_FAMILIES.test(oid),
    nameOf: map.mapName,
    decodeParameter: map.decodeMapParameter,
    encodeParameter: map.encodeMapParameter,
    decodeInformation: map.decodeDialoguePdu,
    encodeInformation: (value) => map.encodeDialoguePdu(value as map.DialoguePdu),
  },
];

/** Whose message it is, by the best evidence there is. With none at all, it is taken for the first row's. */
export function applicationOf(context: string | undefined, { hint, carrier }: Reading): Application | undefined {
  if (hint.app !== undefined) return APPLICATIONS.find(({ name }) => name === hint.app?.toLowerCase());
  const oid = context ?? hint.acn;
  if (oid !== undefined) return APPLICATIONS.find((application) => application.ownsContext(oid));
  const ssns = (carrier.ssns ?? []).filter((ssn): ssn is number => Boolean(ssn));
  if (ssns.length === 0) return APPLICATIONS[0];
  return APPLICATIONS.find(({ subsystems }) => ssns.every((ssn) => subsystems.includes(ssn)));
}
