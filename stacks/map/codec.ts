import { DecodeError, EncodeError } from '../../base/errors.js';
import type { ApplicationContext, Parameter } from '../tc-user/operation.js';
import type { Code } from '../tcap/service.js';
import type { Catalog } from './catalog.js';
import { STANDARD_CONTEXTS } from './contexts.js';
import { MapErrors } from './errors.js';
import type { Extension, ExtensionItem } from './extension.js';
import { formIn, MAP_CONTEXT_ARCS } from './operation.js';

// MAP's parts of a TCAP message as readable values, and back. The values are plain JSON.

export { decodeDialoguePdu, encodeDialoguePdu, type DialoguePdu } from './dialogue-pdu.js';

/** Whose parameter it is: an Invoke's, a ReturnResult's or a ReturnError's. */
export type ParameterKind = 'argument' | 'result' | 'error';

/** What the bundles of each running stack declare, by its owner, so that traces can read it. */
export const DECLARED = new Map<object, { readonly catalog: Catalog; readonly extensions: readonly Extension[] }>();

/** One way to read a code. */
export interface Meaning {
  readonly name: string;
  /** The object identifier of a context in which it has this meaning. */
  readonly context: string;
  readonly parameter: Parameter | undefined;
}

const catalogs = (): Catalog[] => [...[...DECLARED.values()].map(({ catalog }) => catalog), STANDARD_CONTEXTS];

/** The contexts of CAP phases 1 and 2 stand among MAP's. */
const CAP_FAMILIES = /^0\.4\.0\.0\.1\.0\.5[012]\./;

export function isMapContext(oid: string): boolean {
  return (oid.startsWith(MAP_CONTEXT_ARCS) && !CAP_FAMILIES.test(oid)) || catalogs().some((each) => each.named(oid));
}

/** The context of a Begin with no dialogue portion. */
export function impliedContext(code: Code, parameter: Buffer | undefined): string | undefined {
  return catalogs()[0]!.impliedBy(code, parameter)?.oid;
}

function errorMeanings(code: Code, context: ApplicationContext | undefined): Meaning[] {
  const listed = [...(context?.operations.values() ?? [])].flatMap((each) => formIn(each, context!.version).errors);
  const error = [...listed, ...Object.values(MapErrors)].find((each) => each.code === code);
  return error ? [{ name: error.name, context: context?.oid ?? '', parameter: error.parameter }] : [];
}

/** What a code can mean: first in that context, then in the others, newest first. */
export function mapMeanings(kind: ParameterKind, code: Code, oid?: string): Meaning[] {
  const own = catalogs().flatMap((catalog) => (oid === undefined ? [] : (catalog.named(oid) ?? [])));
  if (kind === 'error') return errorMeanings(code, own[0]);
  const others = catalogs().flatMap((catalog) => catalog.holding(code).toSorted((a, b) => b.version - a.version));
  return [...own, ...others].flatMap(({ operations, version, oid: context }) => {
    const operation = operations.get(code);
    const form = operation && formIn(operation, version);
    return form ? [{ name: form.name, context, parameter: form[kind] }] : [];
  });
}

/** Names each declared private extension within a value, and shows what it holds as `tree`. */
export function showExtensions(value: unknown): void {
  if (DECLARED.size === 0 || typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  const item = value as ExtensionItem;
  if (item.extId === undefined) return Object.values(value).forEach(showExtensions);
  const extension = [...DECLARED.values()]
    .flatMap(({ extensions }) => extensions)
    .find(({ oid }) => oid === item.extId);
  try {
    if (extension)
      Object.assign(item, { name: extension.name, tree: extension.read({ privateExtensionList: [item] }) });
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    Object.assign(item, { name: extension?.name, unread: error.message });
  }
}

/** The name of an operation or error, if the stack knows it. */
export function mapName(kind: ParameterKind, code: Code, context?: string): string | undefined {
  return mapMeanings(kind, code, context)[0]?.name;
}

/** Reads one whole BER element. Gives undefined when the stack has no schema for it. Throws `DecodeError`. */
export function decodeMapParameter(kind: ParameterKind, code: Code, bytes: Uint8Array, context?: string): unknown {
  return mapMeanings(kind, code, context)[0]?.parameter?.codec.decode(bytes);
}

/** Writes what `decodeMapParameter` gave. Throws `EncodeError`. */
export function encodeMapParameter(kind: ParameterKind, code: Code, value: unknown, context?: string): Buffer {
  const parameter = mapMeanings(kind, code, context)[0]?.parameter;
  if (!parameter) throw new EncodeError(`MAP has no schema for the ${kind} of code ${code}. Give it in hex.`, kind);
  return parameter.codec.encode(value);
}
