import { isDeepStrictEqual } from 'node:util';
import { checkedList, checkedOctets, checkedRecord } from '../../base/encode-checks.js';
import { DecodeError, EncodeError } from '../../base/errors.js';
import { berTree } from '../asn1/tree.js';
import { decodeTcap, encodeTcap, type Component, type DialoguePdu, type TcapMessage } from '../tcap/codec.js';
import { contextOf } from '../tcap/dialogue-portion.js';
import type { Code } from '../tcap/service.js';
import { applicationOf, APPLICATIONS, type Application, type ParameterKind } from './applications.js';
import type { Fields, Layer } from './layer.js';

/** The tags of Unidirectional, Begin, End, Continue and Abort. */
const MESSAGE_TAGS = [0x61, 0x62, 0x64, 0x65, 0x67];

function attempt<T>(read: () => T): { value?: T; unread?: string } {
  try {
    return { value: read() };
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { unread: error.message };
  }
}

/** One BER element: under its application's name if that can read it, or else as octets under `rawKey` with a tree. */
function showElement(bytes: Buffer, rawKey: string, application: Application | undefined, read: () => unknown): Fields {
  const { value, unread } = attempt(read);
  if (application && value !== undefined) return { [application.name]: value };
  return { [rawKey]: bytes, unread, tree: attempt(() => berTree(bytes)).value };
}

/** Takes what `showElement` gave out of `fields`. */
function takeElement(
  fields: Fields,
  rawKey: string,
  path: string,
  write: (application: Application, value: unknown) => Buffer | undefined,
): Uint8Array | undefined {
  const application = APPLICATIONS.find(({ name }) => fields[name] !== undefined);
  if (application) {
    if (fields[rawKey] !== undefined) throw new EncodeError(`give ${application.name} or ${rawKey}, not both`, path);
    return write(application, fields[application.name]);
  }
  const bytes = fields[rawKey] === undefined ? undefined : checkedOctets(fields[rawKey], `${path}.${rawKey}`);
  if (fields.tree !== undefined && !(bytes && isDeepStrictEqual(fields.tree, attempt(() => berTree(bytes)).value))) {
    throw new EncodeError(
      `only shows ${rawKey}, and no longer matches it. Edit ${rawKey}, and leave it out`,
      `${path}.tree`,
    );
  }
  return bytes;
}

function subjectOf({ kind, operation, error }: Fields): [ParameterKind, Code] {
  if (kind === 'error') return ['error', error as Code];
  return [kind === 'invoke' ? 'argument' : 'result', operation as Code];
}

function showComponent(component: Component, application: Application | undefined): Fields {
  if (component.kind === 'reject') return component;
  const { parameter, ...header } = component;
  const [kind, code] = subjectOf(header);
  const read = (): unknown => application?.decodeParameter(kind, code, parameter!);
  const shown = parameter && showElement(parameter, 'parameter', application, read);
  return { ...header, name: application?.nameOf(kind, code), ...shown };
}

function wireComponent(shown: unknown, index: number): Fields {
  const path = `tcap.components[${index}]`;
  const fields = checkedRecord(shown, path);
  const parameter = takeElement(fields, 'parameter', path, (application, value) =>
    application.encodeParameter(...subjectOf(fields), value),
  );
  return { ...fields, parameter };
}

function showDialogue(dialogue: DialoguePdu, application: Application | undefined): Fields {
  if (dialogue.kind === 'external') return dialogue;
  const userInformation = dialogue.userInformation?.map((external) =>
    showElement(external, 'external', application, () => application?.decodeInformation?.(external)),
  );
  return { ...dialogue, userInformation };
}

function wireDialogue(shown: unknown): Fields {
  const dialogue = checkedRecord(shown, 'tcap.dialogue');
  const external = optional(dialogue.external, (hex) => checkedOctets(hex, 'tcap.dialogue.external'));
  const path = 'tcap.dialogue.userInformation';
  const userInformation = optional(dialogue.userInformation, (list) =>
    checkedList(list, path).map((item) =>
      takeElement(checkedRecord(item, path), 'external', path, (user, value) => user.encodeInformation?.(value)),
    ),
  );
  return { ...dialogue, external, userInformation };
}

function optional<T>(value: unknown, convert: (value: unknown) => T): T | undefined {
  return value === undefined ? undefined : convert(value);
}

export const tcap: Layer = {
  name: 'tcap',
  rides: ({ ssns }, bytes) => ssns !== undefined && MESSAGE_TAGS.includes(bytes[0]!),
  decode(bytes, reading) {
    const message = decodeTcap(bytes);
    const application = applicationOf(contextOf(message.dialogue), reading);
    return {
      ...message,
      dialogue: message.dialogue && showDialogue(message.dialogue, application),
      components: message.components?.map((component) => showComponent(component, application)),
    };
  },
  encode: (value) =>
    encodeTcap({
      ...value,
      otid: optional(value.otid, (hex) => checkedOctets(hex, 'tcap.otid')),
      dtid: optional(value.dtid, (hex) => checkedOctets(hex, 'tcap.dtid')),
      dialogue: optional(value.dialogue, wireDialogue),
      components: optional(value.components, (list) => checkedList(list, 'tcap.components').map(wireComponent)),
    } as TcapMessage),
};
