import { EncodeError } from '../../base/errors.js';
import type { Parameter } from '../tc-user/operation.js';
import type { Code } from '../tcap/service.js';
import { MAP_CONTEXTS } from './contexts.js';
import { MapErrors } from './errors.js';

// MAP's parts of a TCAP message as readable values, and back. The values are plain JSON.

export { MAP_CONTEXT_ARCS } from './contexts.js';
export { decodeDialoguePdu, encodeDialoguePdu, type DialoguePdu } from './dialogue-pdu.js';

/** Whose parameter it is: an Invoke's, a ReturnResult's or a ReturnError's. */
export type ParameterKind = 'argument' | 'result' | 'error';

// A MAP operation has the same code in every context.
const operations = new Map(MAP_CONTEXTS.flatMap((context) => [...context.operations]));
const errors = new Map(Object.values(MapErrors).map((error) => [error.code, error]));

function parameterOf(kind: ParameterKind, code: Code): Parameter | undefined {
  return kind === 'error' ? errors.get(code)?.parameter : operations.get(code)?.[kind];
}

/** The name of an operation or error, if the stack knows it. */
export function mapName(kind: ParameterKind, code: Code): string | undefined {
  return (kind === 'error' ? errors : operations).get(code)?.name;
}

/** Reads one whole BER element. Gives undefined when the stack has no schema for it. Throws `DecodeError`. */
export function decodeMapParameter(kind: ParameterKind, code: Code, bytes: Uint8Array): unknown {
  return parameterOf(kind, code)?.codec.decode(bytes);
}

/** Writes what `decodeMapParameter` gave. Throws `EncodeError`. */
export function encodeMapParameter(kind: ParameterKind, code: Code, value: unknown): Buffer {
  const parameter = parameterOf(kind, code);
  if (!parameter) throw new EncodeError(`MAP has no schema for the ${kind} of code ${code}. Give it in hex.`, kind);
  return parameter.codec.encode(value);
}
