import { listMembers, type Definition, type Schema } from '../schema.js';
import { bitStringCode } from './bits.js';
import type { Code, Compiled } from './code.js';
import { choiceCode, convertedCode, explicitCode, listCode, messageCode } from './composites.js';
import { booleanCode, enumeratedCode, integerCode, nullCode } from './numbers.js';
import { oidCode } from './oid.js';
import { openCode } from './opaque.js';
import { sequenceCode, setCode } from './records.js';
import { schemaError, shapeOf } from './shape.js';
import { octetStringCode, stringCode } from './strings.js';

const compiled = new WeakMap<Schema, Compiled>();
const inProgress = new Set<Schema>();

export function compileMessage(schema: Schema, name: string): Code {
  return messageCode(compile(schema, name));
}

function compile(schema: Schema, path: string): Compiled {
  let type = compiled.get(schema);
  if (type) return type;
  const shape = shapeOf(schema, path);
  if (inProgress.has(schema)) return { ...shape, ...deferredCode(schema, path) };
  inProgress.add(schema);
  try {
    const { decode, encode } = codeOf(schema.definition, path);
    type = { ...shape, decode, encode };
    compiled.set(schema, type);
    return type;
  } finally {
    inProgress.delete(schema);
  }
}

/** For a type that contains itself: its code exists by the time that this is called. */
function deferredCode(schema: Schema, path: string): Code {
  let code: Code | undefined;
  return {
    decode: (reader) => (code ??= compile(schema, path)).decode(reader),
    encode: (writer, value) => (code ??= compile(schema, path)).encode(writer, value),
  };
}

function compileNamed(name: string, schema: Schema, path: string): Compiled & { name: string } {
  // Objects list integer keys first, which would lose the order of the members.
  if (name in Object.prototype || /^(\d+|unknownExtensions?)$/.test(name)) {
    throw schemaError(path, `'${name}' cannot be the name of a member. Give it another.`);
  }
  return { ...compile(schema, `${path}.${name}`), name };
}

function codeOf(definition: Definition, path: string): Code {
  switch (definition.kind) {
    case 'boolean':
      return booleanCode;
    case 'null':
      return nullCode;
    case 'oid':
      return oidCode;
    case 'open':
      return openCode;
    case 'integer':
      return integerCode(definition);
    case 'enumerated':
      return enumeratedCode(definition);
    case 'octetString':
      return octetStringCode(definition);
    case 'bitString':
      return bitStringCode(definition);
    case 'string':
      return stringCode(definition);
    case 'sequence':
    case 'set': {
      const fields = listMembers(definition.members).map(({ schema, ...member }) => ({
        ...member,
        ...compileNamed(member.name, schema, path),
      }));
      return (definition.kind === 'set' ? setCode : sequenceCode)(fields, definition.marker !== undefined, path);
    }
    case 'choice': {
      const known = Object.entries(definition.alternatives).map(([name, schema]) => compileNamed(name, schema, path));
      return choiceCode(known, definition.marker !== undefined, path);
    }
    case 'sequenceOf':
    case 'setOf':
      return listCode(compile(definition.item, `${path}[]`), definition.size);
    case 'tagged': {
      const inner = compile(definition.inner, path);
      return definition.explicit || !inner.header ? explicitCode(inner) : inner;
    }
    case 'converted':
      return convertedCode(compile(definition.inner, path), definition.conversion);
    case 'lazy':
      return compile(definition.resolve(), path);
  }
}
