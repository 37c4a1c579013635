import { DecodeError } from '../../base/errors.js';
import type { ApplicationContext, Operation } from '../tc-user/operation.js';
import { decodeParameter } from '../tc-user/parameter.js';
import type { Code } from '../tcap/service.js';
import { formIn, MAP_CONTEXT_ARCS } from './operation.js';

/** A context's name without its version. */
export const familyOf = (oid: string): string => oid.slice(0, oid.lastIndexOf('.'));

/** A version 1 dialog has no dialogue portion. */
export function isVersion1({ oid, version }: ApplicationContext): boolean {
  return version === 1 && oid.startsWith(MAP_CONTEXT_ARCS);
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  lists.set(key, [...(lists.get(key) ?? []), item]);
}

/** Whether the parameter of a version 1 invoke is this context's, where several have its code. */
function claims(context: ApplicationContext, code: Code, parameter: Buffer | undefined): boolean {
  const { when, argument } = formIn(context.operations.get(code)!, 1);
  try {
    return when?.(decodeParameter(argument, parameter)) ?? false;
  } catch (error) {
    if (error instanceof DecodeError) return false;
    throw error;
  }
}

/** The contexts that a stack serves, and the ways to find one. It never changes: `with` makes another. */
export class Catalog {
  private readonly byOid = new Map<string, ApplicationContext>();
  /** Highest version first. */
  private readonly families = new Map<string, ApplicationContext[]>();
  /** The contexts that list a code earliest come first, since a context lists first what opens its dialogs. */
  private readonly byCode = new Map<Code, ApplicationContext[]>();

  constructor(readonly contexts: readonly ApplicationContext[]) {
    for (const context of contexts.toSorted((a, b) => b.version - a.version)) {
      this.byOid.set(context.oid, context);
      addTo(this.families, familyOf(context.oid), context);
      for (const code of context.operations.keys()) addTo(this.byCode, code, context);
    }
    for (const [code, holders] of this.byCode) {
      const place = ({ operations }: ApplicationContext): number => [...operations.keys()].indexOf(code);
      holders.sort((a, b) => place(a) - place(b));
    }
  }

  /** These contexts too. One that is here already gains the other's operations, but for codes that are taken. */
  with(added: readonly ApplicationContext[], onClash: (context: string, operation: string) => void): Catalog {
    const all = new Map(this.byOid);
    for (const context of added) {
      const known = all.get(context.oid) ?? context;
      const operations = new Map(known.operations);
      for (const [code, operation] of context.operations) {
        const holder = operations.get(code);
        if (!holder) operations.set(code, operation);
        else if (holder !== operation) onClash(known.name, operation.name);
      }
      all.set(context.oid, operations.size === known.operations.size ? known : { ...known, operations });
    }
    return new Catalog([...all.values()]);
  }

  named(oid: string): ApplicationContext | undefined {
    return this.byOid.get(oid);
  }

  /** The highest version of that context's family that is at most `limit`. */
  highest(oid: string, limit: number = Infinity): ApplicationContext | undefined {
    return this.families.get(familyOf(oid))?.find(({ version }) => version <= limit);
  }

  /** Every context with an operation of that code, the likeliest first. */
  holding(code: Code): readonly ApplicationContext[] {
    return this.byCode.get(code) ?? [];
  }

  /** The context in which to invoke an operation, in its highest version. */
  usualFor(operation: Operation): ApplicationContext | undefined {
    return this.holding(operation.code).find(({ operations }) => operations.get(operation.code) === operation);
  }

  /** The context of a Begin with no dialogue portion, which its first operation implies (TS 29.002 §15.2.1). */
  impliedBy(code: Code, parameter: Buffer | undefined): ApplicationContext | undefined {
    const holders = this.holding(code).filter(isVersion1);
    if (holders.length < 2) return holders[0];
    const plain = ({ operations }: ApplicationContext): boolean => !formIn(operations.get(code)!, 1).when;
    return holders.find((context) => claims(context, code, parameter)) ?? holders.find(plain) ?? holders[0];
  }
}
