import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import * as sms from 'tslee/sms';
import { DecodeError, EncodeError } from '../../../base/errors.js';
import { cbsCoding } from '../../../stacks/sms/cbs-coding.js';
import { decodeAddress, decodeTbcd, e164, encodeAddress, encodeTbcd } from '../../../stacks/sms/digits.js';

const bytes = (hex: string) => Buffer.from(hex, 'hex');
const septetsSent = (text: string) => {
  const { octets } = sms.encodeUssd(text);
  return [...sms.unpackSeptets(octets, Math.floor((octets.length * 8) / 7))];
};
const gsmText = fc.string({ unit: fc.constantFrom(...'ab1@€[\r\n Ωé'), maxLength: 200, size: 'max' });
const anyText = fc.oneof(gsmText, fc.string({ unit: fc.constantFrom(...'a€\rя😀'), maxLength: 100, size: 'max' }));

describe('GSM 7-bit', () => {
  test('@ is septet 0, and € takes an escape', () => {
    expect(sms.decodeGsm7(bytes('610062'))).toBe('a@b');
    expect(sms.decodeGsm7(bytes('40'))).toBe('¡');
    expect(sms.encodeGsm7('@€')).toEqual(bytes('001b65'));
    expect([sms.gsm7Length('@'), sms.gsm7Length('€'), sms.gsm7Length('я')]).toEqual([1, 2, undefined]);
  });

  test('packs, with and without fill bits', () => {
    expect(sms.packSeptets(sms.encodeGsm7('Hey'))).toEqual(bytes('c8721e'));
    expect(sms.packSeptets(sms.encodeGsm7('Hey'), 1)).toEqual(bytes('90e53c'));
    expect(() => sms.unpackSeptets(bytes('c8721e'), 4)).toThrow(DecodeError);
    fc.assert(
      fc.property(fc.uint8Array({ max: 127 }), fc.nat(6), (septets, fill) => {
        expect([...sms.unpackSeptets(sms.packSeptets(septets, fill), septets.length, fill)]).toEqual([...septets]);
      }),
    );
  });

  test('an escape to nowhere shows the basic character, or a space', () => {
    expect(sms.decodeGsm7(bytes('1b411b1b421b'))).toBe('A B ');
  });

  test('names what it cannot carry', () => {
    expect(() => sms.encodeGsm7('a😀')).toThrow('lacks "😀", at index 1');
    expect(() => sms.encodeGsm7('\x1b')).toThrow(EncodeError);
    expect(() => sms.decodeGsm7(bytes('6180'))).toThrow('offset 1');
  });
});

describe('USSD text', () => {
  test.each([
    [0x0f, 'gsm7'],
    [0x08, 'gsm7'],
    [0x48, 'ucs2'],
    [0x11, 'ucs2'],
    [0x44, 'data'],
    [0x60, 'data'],
    [0xf4, 'data'],
    [0xf1, 'gsm7'],
    [0xa0, 'gsm7'],
  ])('the scheme %i is %s', (dcs, alphabet) => expect(cbsCoding(dcs).alphabet).toBe(alphabet));

  test('a language goes before the text, and is not part of it', () => {
    expect(sms.encodeUssd('я', 0x11, 'ru').octets).toEqual(bytes('f23a044f'));
    expect(sms.decodeUssd(0x11, bytes('f23a044f'))).toBe('я');
    expect(sms.decodeUssd(0x10, sms.packSeptets(sms.encodeGsm7('en\rHi')))).toBe('Hi');
    expect(() => sms.encodeUssd('Hi', 0x10)).toThrow('two letters');
  });

  test('the alphabet follows the text', () => {
    expect(sms.encodeUssd('5 €').dcs).toBe(0x0f);
    expect(sms.encodeUssd('я😀')).toEqual({ dcs: 0x48, octets: bytes('044fd83dde00') });
  });

  test('seven spare bits hold a CR, and a real CR in that place is doubled', () => {
    expect(septetsSent('1234567').slice(6)).toEqual([0x37, 0x0d]);
    expect(septetsSent('1234567\r').slice(6)).toEqual([0x37, 0x0d, 0x0d]);
    expect(septetsSent('1234567@').slice(6)).toEqual([0x37, 0]);
    expect(sms.encodeUssd('').octets).toEqual(bytes('0d'));
  });

  test('every text comes back, save that a last CR may be doubled', () => {
    fc.assert(
      fc.property(anyText, (text) => {
        const { dcs, octets } = sms.encodeUssd(text);
        expect(text.endsWith('\r') ? [text, `${text}\r`] : [text]).toContain(sms.decodeUssd(dcs, octets));
        expect(sms.ussdLength(text)).toBe(octets.length);
      }),
    );
  });

  test('any octets give a text or a DecodeError', () => {
    fc.assert(
      fc.property(fc.nat(255), fc.uint8Array(), (dcs, octets) => {
        let outcome: unknown;
        try {
          outcome = sms.decodeUssd(dcs, octets);
        } catch (error) {
          outcome = error;
        }
        expect(typeof outcome === 'string' || outcome instanceof DecodeError).toBe(true);
      }),
    );
  });

  test.each([
    ['182 septets', 'a'.repeat(200), 182],
    ['80 code units', 'я'.repeat(200), 80],
    ['no half escape', `${'a'.repeat(181)}€`, 181],
    ['no half surrogate pair', `${'я'.repeat(79)}😀`, 79],
    ['GSM up to a late Cyrillic letter', `${'a'.repeat(100)}я`, 100],
  ])('a screen holds %s', (_, text, length) => expect(sms.fitUssd(text)).toBe(length));

  test('what fits is the longest start that does, with its suffix', () => {
    const limits = fc.integer({ min: 20, max: 160 });
    fc.assert(
      fc.property(anyText, limits, fc.constantFrom('', '\n0 More', '\n0 Ещё'), (text, limit, suffix) => {
        const end = sms.fitUssd(text, limit, suffix);
        expect(sms.ussdLength(text.slice(0, end) + suffix)).toBeLessThanOrEqual(limit);
        expect(text.slice(0, end)).not.toMatch(/[\ud800-\udbff]$/);
        const [next] = text.slice(end);
        if (next) expect(sms.ussdLength(text.slice(0, end) + next + suffix)).toBeGreaterThan(limit);
      }),
    );
  });
});

describe('digits', () => {
  test('go low half first, with a filler', () => {
    expect(encodeAddress(e164('+44770'))).toEqual(bytes('914477f0'));
    expect(decodeAddress(bytes('a100baff'))).toEqual({
      digits: '00*#',
      natureOfAddress: 2,
      numberingPlan: 1,
    });
    fc.assert(fc.property(fc.stringMatching(/^[0-9*#abc]*$/), (digits) => decodeTbcd(encodeTbcd(digits)) === digits));
  });

  test('refuse what is not a number', () => {
    expect(() => encodeTbcd('12 3')).toThrow('" " is not a digit');
    expect(() => decodeTbcd(bytes('f121'))).toThrow(DecodeError);
    expect(() => encodeAddress({ digits: '1', natureOfAddress: 8, numberingPlan: 1 })).toThrow(EncodeError);
  });
});
