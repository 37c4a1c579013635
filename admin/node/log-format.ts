import { messageOf } from '../../base/errors.js';
import type { Secrets } from '../descriptor/secrets.js';

const DEEPEST = 6;

/** A field as JSON can hold it, with no secret in it. Errors keep their stack and cause. */
export function loggable(value: unknown, secrets: Secrets, depth: number = 0): unknown {
  if (typeof value === 'string') return secrets.hide(value);
  if (typeof value === 'number' && value >= 1000) {
    const hidden = secrets.hide(String(value));
    return hidden === String(value) ? value : hidden;
  }
  if (typeof value !== 'object' || value === null) return value;
  if (depth >= DEEPEST) return '…';
  const inner = (item: unknown): unknown => loggable(item, secrets, depth + 1);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Date || value instanceof URL) return inner(value.toJSON());
  let fields: object = value;
  if ('stack' in value) {
    const { name, code, stack, cause } = value as NodeJS.ErrnoException;
    fields = { type: name, code, message: messageOf(value), stack, cause };
  }
  return Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, inner(item)]));
}

/** Peers' text must not move the cursor or forge a line. */
const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** One of pino's JSON lines, for a person at a terminal. */
export function readableLine(json: string): string {
  const { time, level, msg, node: _node, ...fields } = JSON.parse(json) as Record<string, unknown>;
  const stacks: string[] = [];
  const pairs = Object.entries(fields).map(([key, value]) => {
    const { stack, message } = (value ?? {}) as Partial<Error>;
    if (typeof stack === 'string') {
      if (level === 'error') stacks.push(...stack.split('\n').filter((line) => /^\s+at /.test(line)));
      value = message;
    }
    return `${key}=${typeof value === 'string' && /^[^\s"]+$/.test(value) ? value : JSON.stringify(value)}`;
  });
  const head = [String(time).slice(11, 23), String(level).toUpperCase().padEnd(5), String(msg), ...pairs].join(' ');
  return `${[head, ...stacks].map(printable).join('\n')}\n`;
}
