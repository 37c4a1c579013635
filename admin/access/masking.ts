import { isMap } from '../descriptor/plain.js';
import { MASK, Secrets } from '../descriptor/secrets.js';
import type { Shape } from '../descriptor/shape.js';
import { AUDIT_LIMITS } from './limits.js';
import { digestOf } from './secret.js';

const SECRET_NAME =
  /passw|passphrase|secret|token|credential|authorization|cookie|(api|private).?key|^(key|pin|pass|pwd)$/i;
const SCALARS = ['string', 'number', 'boolean'] as const;
const MOST = { depth: 12, values: 500 };

export const cut = (text: string): string =>
  text.length > AUDIT_LIMITS.textChars ? `${text.slice(0, AUDIT_LIMITS.textChars)}…` : text;

export const fileFacts = (data: string | Uint8Array): object => ({
  bytes: Buffer.byteLength(data),
  sha256: digestOf(data),
});

/** A value shows only where a schema expects one and calls it no secret. So a secret under a mistyped key is safe. */
const shows = (shape: Shape | undefined): boolean =>
  shape !== undefined && !shape.secret && (SCALARS.some((type) => shape.wants(type)) || shape.choices !== undefined);

const childOf = (shape: Shape | undefined, key: string): Shape | undefined =>
  SECRET_NAME.test(key) ? undefined : shape?.child(key);

/** Makes the values of one request fit to keep. */
export class Masker {
  private readonly masked = new Secrets();
  private room = MOST.values;

  constructor(private readonly known: Secrets) {}

  value(value: unknown, shape: Shape | undefined, depth: number = 0): unknown {
    if (value === null || value === undefined) return value;
    if (depth > MOST.depth || --this.room < 0) return '…';
    if (Array.isArray(value)) {
      return value.slice(0, this.room + 1).map((item, at) => this.value(item, shape?.child(at), depth + 1));
    }
    if (isMap(value)) {
      const pairs = Object.entries(value).slice(0, this.room + 1);
      return Object.fromEntries(
        pairs.map(([key, item]) => [cut(key), this.value(item, childOf(shape, key), depth + 1)]),
      );
    }
    if (!shows(shape)) return this.mask(value);
    return typeof value === 'string' ? this.text(value) : value;
  }

  /** A list of `KEY=VALUE`s, within a configuration of this shape. */
  assignments(list: unknown, shape: Shape | undefined): unknown {
    if (!Array.isArray(list)) return this.value(list, undefined);
    return list.slice(0, MOST.values).map((item) => {
      const [, key, value] = (typeof item === 'string' && /^([\w.[\]-]{1,200})=(.*)$/s.exec(item)) || [];
      if (key === undefined || value === undefined) return this.value(item, undefined);
      let at = shape;
      for (const step of key.match(/[\w-]+/g) ?? []) {
        at = /^\d+$/.test(step) && at?.wants('array') ? at.child(Number(step)) : childOf(at, step);
      }
      // Where a mapping or a list would do too, the text may be one, with a secret inside.
      const plain = shows(at) && !((at!.wants('object') || at!.wants('array')) && /[{[:]/.test(value));
      return `${key}=${value === '' ? '' : plain ? this.text(value) : this.mask(value)}`;
    });
  }

  /** Also for a refusal's message, which may quote what was masked. */
  text(text: string): string {
    const hidden = this.masked.hide(this.known.hide(text.slice(0, AUDIT_LIMITS.requestChars)));
    return cut(
      hidden
        .replace(/(:\/\/)[^/\s]*@/g, `$1${MASK}@`)
        .replace(/([?&]([\w-]+)=)[^&\s]+/g, (all, start: string, key: string) =>
          SECRET_NAME.test(key) ? start + MASK : all,
        ),
    );
  }

  private mask(value: unknown): string {
    if (typeof value === 'string' || typeof value === 'number') {
      this.masked.add(String(value).slice(0, AUDIT_LIMITS.textChars));
    }
    return MASK;
  }
}
