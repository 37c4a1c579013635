import type { ApplicationContext } from '../tc-user/operation.js';
import type { Code } from '../tcap/service.js';
import { NetworkFunctionalSsV1, NetworkUnstructuredSsV2 } from './ussd-operations.js';

/** The contexts that the stack serves. Those of one family stand highest version first. */
export const MAP_CONTEXTS: readonly ApplicationContext[] = [NetworkUnstructuredSsV2, NetworkFunctionalSsV1];

/** The arcs that every MAP context starts with. Its family and its version follow (TS 29.002 §17.3.3). */
export const MAP_CONTEXT_ARCS = '0.4.0.0.1.0.';

const byOid = new Map(MAP_CONTEXTS.map((context) => [context.oid, context]));
const familyOf = (oid: string): string => oid.slice(0, oid.lastIndexOf('.'));

/** A version 1 dialog has no dialogue portion. */
export function isVersion1({ oid }: ApplicationContext): boolean {
  return oid.endsWith('.1') && oid.startsWith(MAP_CONTEXT_ARCS);
}

export function contextNamed(oid: string): ApplicationContext | undefined {
  return byOid.get(oid);
}

/** The context of a Begin with no dialogue portion, which its first operation implies. */
export function contextImpliedBy(code: Code): ApplicationContext | undefined {
  return MAP_CONTEXTS.findLast((context) => context.operations.has(code));
}

/** What a refusal offers: our highest version of that family, or with none the name received. */
export function alternativeTo(oid: string): string {
  return MAP_CONTEXTS.find((context) => familyOf(context.oid) === familyOf(oid))?.oid ?? oid;
}
