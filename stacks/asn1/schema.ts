/** Inclusive bounds. With `extensible`, as in `(0..7, ...)`, values outside them are valid too. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
  readonly extensible: boolean;
}

export type TagClass = 'universal' | 'application' | 'context' | 'private';

export type StringType =
  | 'UTF8String'
  | 'NumericString'
  | 'PrintableString'
  | 'IA5String'
  | 'VisibleString'
  | 'GraphicString'
  | 'GeneralString'
  | 'BMPString'
  | 'ObjectDescriptor';

export type Members = Readonly<Record<string, Schema | Optional>>;
export type Alternatives = Readonly<Record<string, Schema>>;
export type Numbering = Readonly<Record<string, number>>;

/** What a schema says, as data that no encoding rule owns. `marker` counts the entries that stand before `...`. */
export type Definition =
  | { kind: 'boolean' | 'null' | 'oid' | 'open' }
  | { kind: 'integer'; range: Bounds | undefined }
  | { kind: 'enumerated'; values: Numbering; marker: number | undefined }
  | { kind: 'octetString'; size: Bounds | undefined }
  | { kind: 'bitString'; size: Bounds | undefined; names: Numbering | undefined }
  | { kind: 'string'; type: StringType; size: Bounds | undefined; alphabet: string | undefined }
  | { kind: 'sequence' | 'set'; members: Members; marker: number | undefined }
  | { kind: 'choice'; alternatives: Alternatives; marker: number | undefined }
  | { kind: 'sequenceOf' | 'setOf'; item: Schema; size: Bounds | undefined }
  | { kind: 'tagged'; tagClass: TagClass; number: number; explicit: boolean; inner: Schema }
  | { kind: 'converted'; inner: Schema; conversion: Conversion<unknown, unknown> }
  | { kind: 'lazy'; resolve: () => Schema };

export type DefinitionOf<Kind extends Definition['kind']> = Definition & { kind: Kind };

/** Turns a field's ASN.1 value into what users see, and back. Either function may throw to refuse a value. */
export interface Conversion<Wire, Shown> {
  decode(wire: Wire): Shown;
  encode(shown: Shown): Wire;
}

/** An ASN.1 type whose values are `T`. Made with `asn`. */
export class Schema<out T = unknown> {
  /** Carries `T` for the compiler. It does not exist at run time. */
  declare readonly valueType: T;
  /** @internal */
  readonly definition: Definition;

  /** @internal */
  constructor(definition: Definition) {
    this.definition = definition;
  }

  /** As an OPTIONAL member of a SEQUENCE or SET. */
  optional(): Optional<T> {
    return { optional: this, defaultValue: undefined };
  }

  /** As a member with a DEFAULT. When absent it reads as `value`, from a key that is not enumerable. */
  default(value: T): Optional<T> {
    return { optional: this, defaultValue: value };
  }

  /** The same type on the wire, shown as something else, such as digits in place of octets. */
  convert<Shown>(conversion: Conversion<T, Shown>): Schema<Shown> {
    return new Schema({ kind: 'converted', inner: this, conversion });
  }
}

/** A member that may be absent. */
export interface Optional<out T = unknown> {
  readonly optional: Schema<T>;
  readonly defaultValue: T | undefined;
}

/** The type of a schema's values. */
export type Infer<S> = S extends { readonly valueType: infer T }
  ? T
  : S extends { readonly optional: { readonly valueType: infer T } }
    ? T
    : never;

/** A member or alternative that the schema does not know, kept so that it can be written back. */
export interface UnknownExtension {
  /** The known member that it follows. Absent when it comes first, and in a CHOICE. */
  after?: string;
  /** Its whole encoding. */
  hex: string;
}

type Flat<T> = { [K in keyof T]: T[K] } & {};
type RequiredKeys<M> = { [K in keyof M]: M[K] extends { readonly valueType: unknown } ? K : never }[keyof M];

export type SequenceValue<M, Extra = unknown> = Flat<
  { [K in RequiredKeys<M>]: Infer<M[K]> } & { [K in Exclude<keyof M, RequiredKeys<M>>]?: Infer<M[K]> } & Extra
>;

/** One key is set. The others read as undefined, so `if (value.begin)` narrows. */
export type ChoiceValue<A> = {
  [K in keyof A]: Flat<{ [P in K]: Infer<A[K]> } & { [P in Exclude<keyof A, K>]?: undefined }>;
}[keyof A];

/** A member of a SEQUENCE or SET, spelled out. */
export interface Member {
  name: string;
  schema: Schema;
  optional: boolean;
  defaultValue: unknown;
}

export function listMembers(members: Members): Member[] {
  return Object.entries(members).map(([name, member]) =>
    member instanceof Schema || !member
      ? { name, schema: member, optional: false, defaultValue: undefined }
      : { name, schema: member.optional, optional: true, defaultValue: member.defaultValue },
  );
}
