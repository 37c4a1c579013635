import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ConfigError, LimitError } from '../../../base/errors.js';
import { bundleSchema } from '../../../container/bundles/descriptor.js';
import { formatBundle, MAX_BUNDLE_BYTES, parseBundle } from '../../../container/bundles/format.js';

const descriptor = bundleSchema.parse({ name: 'hello', config: { url: '${URL}' } });
const content = { descriptor, imports: ['tslee'], code: 'exports.text = "Привет";\n', sourceMap: '{}' };
const text = formatBundle(content);

test('any code comes back as it was, also through UTF-8', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (code) => {
      const stored = Buffer.from(formatBundle({ ...content, code })).toString();
      expect(parseBundle(stored)).toMatchObject({ ...content, code, format: 1 });
    }),
  );
});

test('a byte-order mark and other line ends do no harm', () => {
  for (const copy of [`\uFEFF${text}`, text.replaceAll('\n', '\r\n'), text.trimEnd()]) {
    expect(parseBundle(copy)).toEqual(parseBundle(text));
  }
});

test('a file cut anywhere is said to be cut', () => {
  for (let length = 1; length < text.length - 1; length++) {
    expect(() => parseBundle(text.slice(0, length), 'a.tslee')).toThrow('a.tslee: the file is cut short');
  }
});

test.each([
  ['', 'is empty'],
  ['name: hello\n', 'not a tslee bundle'],
  [text.replace('exports', 'imports'), 'was altered'],
  [text.replace('exports.', ''), 'was altered'],
  [text.replace('bundle 1', 'bundle 2'), 'has format 2, and this tslee reads up to 1'],
  [formatBundle({ ...content, descriptor: { ...descriptor, name: '../x' } }), 'content is not'],
])('fault %# is named', (bad, message) => {
  expect(() => parseBundle(bad)).toThrow(message);
});

test('an oversized bundle is neither written nor read', () => {
  const code = 'x'.repeat(MAX_BUNDLE_BYTES);
  expect(() => formatBundle({ ...content, code })).toThrow(LimitError);
  expect(() => parseBundle(text + code)).toThrow(LimitError);
});

test('a mangled file gives its own content or a ConfigError', () => {
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(5), fc.string(), (at, cut, put) => {
      let result: unknown;
      try {
        result = parseBundle(text.slice(0, at) + put + text.slice(at + cut));
      } catch (error) {
        return void expect(error).toBeInstanceOf(ConfigError);
      }
      expect(result).toEqual(parseBundle(text));
    }),
  );
});
