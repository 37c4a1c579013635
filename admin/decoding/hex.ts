import { TsleeError } from '../../base/errors.js';

/** Hex as tools print it: either case, with spaces, colons, commas or dashes between octets, and `0x` before any. */
export function parseHex(text: string): Buffer {
  const groups = text.split(/[\s:,-]+/).filter(Boolean);
  const digits = groups.map((group) => group.replace(/^0x/i, ''));
  const bad = digits.findIndex((group) => !/^[0-9a-f]+$/i.test(group));
  if (bad >= 0) {
    const character = /[^0-9a-f]/iu.exec(digits[bad]!)?.[0] ?? groups[bad];
    throw new TsleeError('hex', `The hex holds ${JSON.stringify(character)}. Use only 0 to 9 and a to f.`);
  }
  if (digits.length === 0) throw new TsleeError('hex', 'The hex is empty. Give one whole message.');
  const odd = digits.find((group) => group.length % 2 !== 0);
  if (odd !== undefined) {
    const end = `${odd.length > 8 ? '…' : ''}${odd.slice(-8)}`;
    throw new TsleeError('hex', `The hex has an odd number of digits in '${end}'. Give two for each octet.`);
  }
  return Buffer.from(digits.join(''), 'hex');
}
