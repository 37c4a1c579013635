import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ByteReader } from '../../base/byte-reader.js';
import { ByteWriter } from '../../base/byte-writer.js';
import { formatDuration, parseDuration } from '../../base/duration.js';
import { suggest } from '../../base/suggest.js';

test('what is written is read back, however often the writer grows', () => {
  fc.assert(
    fc.property(
      fc.nat(0xffff),
      fc.nat(0xffffffff),
      fc.uint8Array({ maxLength: 200, size: 'max' }),
      (short, long, tail) => {
        const writer = new ByteWriter(1);
        writer.u16(short);
        writer.u16le(short);
        writer.u32(long);
        writer.bytes(tail);
        const bytes = writer.take();
        expect([bytes.readUInt16BE(0), bytes.readUInt16LE(2), bytes.readUInt32BE(4)]).toEqual([short, short, long]);
        const reader = new ByteReader(bytes, 'test');
        expect([reader.u16('a'), reader.u16le('b'), reader.u32('c')]).toEqual([short, short, long]);
        expect([...reader.bytes(reader.remaining, 'd')]).toEqual([...tail]);
      },
    ),
  );
});

test('reading past a section names the field and the offset', () => {
  const reader = new ByteReader(Buffer.alloc(10), 'sccp');
  reader.u8('type');
  expect(() => reader.section(1, 'called').u16('pointCode')).toThrow(
    'sccp.pointCode at offset 1: needs 2 octets, 1 are left',
  );
});

test('durations', () => {
  expect(['15s', '1.5 m', '250', '2H', 'soon', -1].map(parseDuration)).toEqual([
    15_000,
    90_000,
    250,
    7_200_000,
    NaN,
    NaN,
  ]);
  expect([0, 1500, 90_000, 7_200_000].map(formatDuration)).toEqual(['0ms', '1500ms', '90s', '2h']);
});

test('suggestions', () => {
  expect(suggest('point_code', ['pointCode', 'port'])).toBe("Did you mean 'pointCode'?");
  expect(suggest('prot', ['pointCode', 'port'])).toBe("Did you mean 'port'?");
  expect(suggest('colour', ['pointCode', 'port'])).toBe('Choose from: pointCode, port.');
});
