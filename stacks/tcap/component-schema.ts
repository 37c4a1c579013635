import { asn, type Infer } from '../asn1/index.js';
import type { Component } from './pdus.js';
import { PROBLEMS, type Code, type Problem } from './service.js';

// Q.773 §3.1.

export const invokeId = asn.integer({ range: [-128, 127] });

const code = asn.choice({ local: asn.integer(), global: asn.oid() }).convert<Code>({
  decode: (wire) => wire.local ?? wire.global,
  encode: (shown) => (typeof shown === 'string' ? { global: shown } : { local: shown }),
});

const problemCode = asn.choice({
  general: asn.implicit(0, asn.integer()),
  invoke: asn.implicit(1, asn.integer()),
  returnResult: asn.implicit(2, asn.integer()),
  returnError: asn.implicit(3, asn.integer()),
});

const problemNames = new Map<string, readonly string[]>(Object.entries(PROBLEMS));

const problem = problemCode.convert<Problem>({
  decode(wire) {
    const [kind, number] = Object.entries(wire).find(([, value]) => value !== undefined) as [string, number];
    return `${kind}.${problemNames.get(kind)![number] ?? number}` as Problem;
  },
  encode(shown) {
    const [kind = '', name = ''] = shown.split('.');
    const known = problemNames.get(kind)?.indexOf(name) ?? -1;
    if (known < 0 && !/^-?\d+$/.test(name)) throw new Error(`'${shown}' is not a problem of Q.773`);
    return { [kind]: known < 0 ? Number(name) : known } as unknown as Infer<typeof problemCode>;
  },
});

const parameter = asn.open().optional();
const returnResult = asn.sequence({ invokeId, result: asn.sequence({ operation: code, parameter }).optional() });

const wireComponent = asn.choice({
  invoke: asn.implicit(
    1,
    asn.sequence({ invokeId, linkedId: asn.implicit(0, invokeId).optional(), operation: code, parameter }),
  ),
  returnResultLast: asn.implicit(2, returnResult),
  returnError: asn.implicit(3, asn.sequence({ invokeId, error: code, parameter })),
  reject: asn.implicit(
    4,
    asn.sequence({ invokeId: asn.choice({ derivable: invokeId, notDerivable: asn.null() }), problem }),
  ),
  returnResultNotLast: asn.implicit(7, returnResult),
});

type Wire = Infer<typeof wireComponent>;

function flatten(wire: Wire): Component {
  if (wire.invoke) {
    const { invokeId, linkedId, operation, parameter } = wire.invoke;
    return { kind: 'invoke', invokeId, linkedId, operation, parameter };
  }
  if (wire.returnError) {
    const { invokeId, error, parameter } = wire.returnError;
    return { kind: 'error', invokeId, error, parameter };
  }
  if (wire.reject) return { kind: 'reject', invokeId: wire.reject.invokeId.derivable, problem: wire.reject.problem };
  const last = wire.returnResultLast !== undefined;
  const { invokeId, result } = wire.returnResultLast ?? wire.returnResultNotLast;
  return { kind: 'result', invokeId, last, operation: result?.operation, parameter: result?.parameter };
}

function nest(shown: Component): Wire {
  switch (shown.kind) {
    case 'invoke': {
      const { invokeId, linkedId, operation, parameter } = shown;
      return { invoke: { invokeId, linkedId, operation, parameter } };
    }
    case 'result': {
      const { invokeId, operation, parameter } = shown;
      if (parameter && operation === undefined) throw new Error('a result with a parameter needs its operation code');
      const body = { invokeId, result: operation === undefined ? undefined : { operation, parameter } };
      return shown.last ? { returnResultLast: body } : { returnResultNotLast: body };
    }
    case 'error':
      return { returnError: { invokeId: shown.invokeId, error: shown.error, parameter: shown.parameter } };
    case 'reject': {
      const { invokeId: derivable, problem } = shown;
      return { reject: { invokeId: derivable === undefined ? { notDerivable: null } : { derivable }, problem } };
    }
    default:
      throw new Error("a component's kind is invoke, result, error or reject");
  }
}

export const component = wireComponent.convert<Component>({ decode: flatten, encode: nest });
