import { ConfigError } from '../../base/errors.js';
import { MAX_TAG_NUMBER } from './limits.js';
import {
  Schema,
  type Alternatives,
  type Bounds,
  type ChoiceValue,
  type Members,
  type Numbering,
  type SequenceValue,
  type StringType,
  type TagClass,
  type UnknownExtension,
} from './schema.js';

/** One number, `[min, max]` (either may be infinite), or `[min, max, '...']` for an extensible constraint. */
export type Constraint = number | readonly [min: number, max: number, extensible?: '...'];

/** A bare number is a context tag. */
export type Tag = number | { application: number } | { private: number } | { universal: number };

/** Where `...` stands: at the end, or after the entry named. */
export interface Extensible<Name> {
  extensible: true | { after: Name };
}

/** A value of EXTERNAL. */
export interface External<T = Buffer> {
  directReference?: string;
  indirectReference?: number;
  dataValueDescriptor?: string;
  encoding: ChoiceValue<{ singleAsn1Type: Schema<T>; octetAligned: Schema<Buffer>; arbitrary: Schema<string> }>;
}

interface Sized {
  size?: Constraint;
}

interface StringOptions extends Sized {
  /** The permitted characters, as in `FROM ("0123456789")`. */
  alphabet?: string;
}

interface RecordBuilder {
  <M extends Members>(members: M): Schema<SequenceValue<M>>;
  <M extends Members>(
    members: M,
    options: Extensible<keyof M>,
  ): Schema<SequenceValue<M, { unknownExtensions?: UnknownExtension[] }>>;
}

function boundsOf(constraint: Constraint | undefined): Bounds | undefined {
  if (constraint === undefined) return undefined;
  const [min, max, marker] = typeof constraint === 'number' ? [constraint, constraint] : constraint;
  if (!(min <= max)) throw new ConfigError(`ASN.1 constraint ${min}..${max} admits nothing. Write it as [min, max].`);
  return { min, max, extensible: marker !== undefined };
}

function markerOf(entries: object, options: Extensible<PropertyKey> | undefined): number | undefined {
  const extensible = options?.extensible;
  if (!extensible) return undefined;
  const names = Object.keys(entries);
  if (extensible === true) return names.length;
  const after = String(extensible.after);
  if (!names.includes(after)) {
    throw new ConfigError(`ASN.1 extension marker follows '${after}', which is not one of ${names.join(', ')}.`);
  }
  return names.indexOf(after) + 1;
}

function numberingOf(names: Numbering | readonly string[]): Numbering {
  const numbering = Array.isArray(names)
    ? Object.fromEntries((names as string[]).map((name, index) => [name, index]))
    : (names as Numbering);
  const numbers = Object.values(numbering);
  if (!numbers.every(Number.isSafeInteger) || new Set(numbers).size < numbers.length) {
    throw new ConfigError(`ASN.1 names ${Object.keys(numbering).join(', ')} each need an integer of their own.`);
  }
  return numbering;
}

function tagged<T>(tag: Tag, inner: Schema<T>, explicit: boolean): Schema<T> {
  const [tagClass, number] = (typeof tag === 'number' ? ['context', tag] : Object.entries(tag)[0]) as [
    TagClass,
    number,
  ];
  const least = tagClass === 'universal' ? 1 : 0;
  if (!Number.isInteger(number) || number < least || number > MAX_TAG_NUMBER) {
    throw new ConfigError(`ASN.1 tag number ${number} must be an integer from ${least} to ${MAX_TAG_NUMBER}.`);
  }
  return new Schema({ kind: 'tagged', tagClass, number, explicit, inner });
}

function record(kind: 'sequence' | 'set'): RecordBuilder {
  return (members: Members, options?: Extensible<PropertyKey>) =>
    new Schema<never>({ kind, members, marker: markerOf(members, options) });
}

function list(kind: 'sequenceOf' | 'setOf'): <T>(item: Schema<T>, options?: Sized) => Schema<T[]> {
  return (item, options) => new Schema({ kind, item, size: boundsOf(options?.size) });
}

function string(type: StringType): (options?: StringOptions) => Schema<string> {
  return (options) => new Schema({ kind: 'string', type, size: boundsOf(options?.size), alphabet: options?.alphabet });
}

function choice<A extends Alternatives>(alternatives: A): Schema<ChoiceValue<A>>;
function choice<A extends Alternatives>(
  alternatives: A,
  options: Extensible<keyof A>,
): Schema<ChoiceValue<A & { unknownExtension: Schema<UnknownExtension> }>>;
function choice(alternatives: Alternatives, options?: Extensible<PropertyKey>): Schema {
  return new Schema({ kind: 'choice', alternatives, marker: markerOf(alternatives, options) });
}

type Names<Name extends string> = readonly Name[] | Readonly<Record<Name, number>>;

function enumerated<const Name extends string>(names: readonly Name[]): Schema<Name>;
function enumerated<Name extends string>(names: Readonly<Record<Name, number>>): Schema<Name>;
function enumerated<const Name extends string>(
  names: readonly Name[],
  options: Extensible<NoInfer<Name>>,
): Schema<Name | number>;
function enumerated<Name extends string>(
  names: Readonly<Record<Name, number>>,
  options: Extensible<NoInfer<Name>>,
): Schema<Name | number>;
function enumerated(names: Names<string>, options?: Extensible<string>): Schema {
  const values = numberingOf(names);
  return new Schema({ kind: 'enumerated', values, marker: markerOf(values, options) });
}

function namedBits<const Name extends string>(names: readonly Name[], options?: Sized): Schema<(Name | number)[]>;
function namedBits<Name extends string>(
  names: Readonly<Record<Name, number>>,
  options?: Sized,
): Schema<(Name | number)[]>;
function namedBits(names: Names<string>, options?: Sized): Schema {
  return new Schema({ kind: 'bitString', size: boundsOf(options?.size), names: numberingOf(names) });
}

function external(): Schema<External>;
function external<T>(content: Schema<T>): Schema<External<T>>;
function external(content: Schema = asn.open()): Schema {
  const fields = asn.sequence({
    directReference: asn.oid().optional(),
    indirectReference: asn.integer().optional(),
    dataValueDescriptor: string('ObjectDescriptor')().optional(),
    encoding: choice({
      singleAsn1Type: asn.explicit(0, content),
      octetAligned: asn.implicit(1, asn.octetString()),
      arbitrary: asn.implicit(2, asn.bitString()),
    }),
  });
  return asn.implicit({ universal: 8 }, fields);
}

const BOOLEAN = new Schema<boolean>({ kind: 'boolean' });
const NULL = new Schema<null>({ kind: 'null' });
const OID = new Schema<string>({ kind: 'oid' });
const OPEN = new Schema<Buffer>({ kind: 'open' });
const FLAG = NULL.convert<true>({
  decode: () => true,
  encode(shown: unknown) {
    if (shown !== true) throw new Error('a flag is true, or left out');
    return null;
  },
});

/** The ASN.1 notation: each builder gives a schema, from which `Infer` takes the type of its values. */
export const asn = {
  /** BOOLEAN. */
  boolean: (): Schema<boolean> => BOOLEAN,
  /** NULL, as `null`. */
  null: (): Schema<null> => NULL,
  /** NULL, as `true`: for members that mean something by being present. */
  flag: (): Schema<true> => FLAG,
  /** INTEGER, within JavaScript's safe integers. */
  integer: (options?: { range?: Constraint }): Schema<number> =>
    new Schema({ kind: 'integer', range: boundsOf(options?.range) }),
  /** ENUMERATED, as a name. A list of names counts from 0. If extensible, an unknown value is its number. */
  enumerated,
  /** OCTET STRING. */
  octetString: (options?: Sized): Schema<Buffer> => new Schema({ kind: 'octetString', size: boundsOf(options?.size) }),
  /** BIT STRING, as text such as `'0110'`. */
  bitString: (options?: Sized): Schema<string> =>
    new Schema({ kind: 'bitString', size: boundsOf(options?.size), names: undefined }),
  /** BIT STRING with named bits, as the list of those that are set. A bit with no name is its number. */
  namedBits,
  /** OBJECT IDENTIFIER, as dotted text. */
  oid: (): Schema<string> => OID,
  /** UTF8String. */
  utf8String: string('UTF8String'),
  /** NumericString. */
  numericString: string('NumericString'),
  /** PrintableString. */
  printableString: string('PrintableString'),
  /** IA5String. */
  ia5String: string('IA5String'),
  /** VisibleString. */
  visibleString: string('VisibleString'),
  /** GraphicString, one character an octet. */
  graphicString: string('GraphicString'),
  /** GeneralString, one character an octet. */
  generalString: string('GeneralString'),
  /** BMPString. */
  bmpString: string('BMPString'),
  /** SEQUENCE. If extensible, unknown members are kept in `unknownExtensions`. */
  sequence: record('sequence'),
  /** SET. If extensible, unknown members are kept in `unknownExtensions`. */
  set: record('set'),
  /** SEQUENCE OF. */
  sequenceOf: list('sequenceOf'),
  /** SET OF. */
  setOf: list('setOf'),
  /** CHOICE, as an object with one key. If extensible, an unknown alternative is `unknownExtension`. */
  choice,
  /** EXTERNAL. Its `singleAsn1Type` is an open type unless a schema is given. */
  external,
  /** An open type (ANY), as its whole encoding: tag, length and contents. */
  open: (): Schema<Buffer> => OPEN,
  /** `[tag] IMPLICIT`. On a CHOICE or an open type it is explicit, as in a module with IMPLICIT TAGS. */
  implicit: <T>(tag: Tag, inner: Schema<T>): Schema<T> => tagged(tag, inner, false),
  /** `[tag] EXPLICIT`. */
  explicit: <T>(tag: Tag, inner: Schema<T>): Schema<T> => tagged(tag, inner, true),
  /** A type that is declared later, or that contains itself. */
  lazy<T>(resolve: () => Schema<T>): Schema<T> {
    let resolved: Schema<T> | undefined;
    return new Schema({ kind: 'lazy', resolve: () => (resolved ??= resolve()) });
  },
};
