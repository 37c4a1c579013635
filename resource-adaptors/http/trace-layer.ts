import { isUtf8 } from 'node:buffer';
import type { MessageView, TraceLayer } from '../../container/index.js';
import { maskMessage } from './mask.js';
import { splitMessage } from './wire.js';

const SUMMARY_CHARACTERS = 40;
/** JSON that has more brackets than this shows as text, since it could be nested too deep to be written again. */
const MAX_BRACKETS = 500;

const clip = (text: string): string =>
  text.length > SUMMARY_CHARACTERS ? `${text.slice(0, SUMMARY_CHARACTERS)}…` : text;

function fieldsOf(text: string): Record<string, string> {
  const fields = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(text)) {
    fields.set(name, fields.has(name) ? `${fields.get(name)}, ${value}` : value);
  }
  return Object.fromEntries(fields);
}

function bodyOf(body: Buffer, type: string): Record<string, unknown> {
  if (body.length === 0) return {};
  if (!isUtf8(body)) return { octets: body.length };
  const text = body.toString();
  if (/form-urlencoded/i.test(type)) return { form: fieldsOf(text) };
  try {
    return /json/i.test(type) && text.split(/[[{]/).length <= MAX_BRACKETS
      ? { json: JSON.parse(text) as unknown }
      : { text };
  } catch {
    return { text };
  }
}

function view(bytes: Buffer): MessageView {
  const { startLine, headers, body } = splitMessage(bytes);
  const [first = '', second = '', ...rest] = startLine.split(' ');
  const content = bodyOf(body, headers['content-type'] ?? '');
  if (first.startsWith('HTTP/')) {
    const quote = typeof content.text === 'string' ? ` ${JSON.stringify(clip(content.text.trim()))}` : '';
    return { summary: `${second} ${rest.join(' ')}${quote}`, tree: { status: Number(second), headers, ...content } };
  }
  const path = second.split('?', 1)[0]!;
  const query = second.length > path.length ? { query: fieldsOf(second.slice(path.length)) } : {};
  return { summary: `${first} ${clip(path)}`, tree: { method: first, path, ...query, headers, ...content } };
}

export const httpLayer: TraceLayer = {
  carrier: { transport: 'tcp', port: 80 },
  mask: maskMessage,
  show: (messages) => messages.map(({ bytes }) => view(bytes)),
};
