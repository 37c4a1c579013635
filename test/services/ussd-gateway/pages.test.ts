import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ussdLength } from 'tslee/sms';
import { testNode } from 'tslee/testing';
import * as service from '../../../services/ussd-gateway/index.js';
import { paginate } from '../../../services/ussd-gateway/pages.js';
import { converse } from '../converse.js';

const keys = { more: { key: '98', label: 'More' }, back: { key: '97', label: 'Back' } };
const lines = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => `${from + index} Option number ${from + index}`).join('\n');

test('every page fits, and nothing but a break is lost', () => {
  const unit = fc.constantFrom('a', 'word ', '\n', '€', 'я', '😀', 'a'.repeat(40));
  const texts = fc.array(unit, { maxLength: 300, size: 'max' }).map((units) => units.join(''));
  fc.assert(
    fc.property(texts, fc.integer({ min: 48, max: 160 }), fc.boolean(), (text, maxOctets, final) => {
      const pages = paginate(text, { maxOctets, ...keys }, final);
      for (const page of pages) {
        expect(ussdLength(page)).toBeLessThanOrEqual(maxOctets);
        expect(page).not.toMatch(/\p{Surrogate}/u);
      }
      expect(pages.join('').replace(/98 More|97 Back|\s/g, '')).toBe(text.replace(/\s/g, ''));
      expect(pages.length === 1).toBe(ussdLength(text.trimEnd()) <= maxOctets);
    }),
  );
});

test('a heading does not get a page to itself before a long paragraph', () => {
  const [first] = paginate(`Terms\n${'word '.repeat(100)}`, { maxOctets: 160, ...keys }, true);
  expect(first).toMatch(/^Terms\n(word ){30,}word\n98 More$/);
});

const gateway = (config: object, maxScreenOctets?: number) =>
  testNode({ service, config, adaptors: { map: { config: { maxScreenOctets } } } });

test("pages a question at the network's limit, and keeps the keys from the application", async () => {
  const node = await gateway({ rules: [{ code: '*1#', url: 'http://app.example/' }] }, 64);
  node.http.answer('http://app.example/', (request) => {
    const text = request.form().get('text');
    return text ? `END ${text}` : `CON ${lines(1, 8)}`;
  });
  const [one, two] = [`CON ${lines(1, 3)}\n98 More`, `CON ${lines(4, 6)}\n98 More\n97 Back`];
  await converse(node, ['*1#', one, '98', two, '98', `CON ${lines(7, 8)}\n97 Back`, '97', two, '5', 'END 5']);
  expect(node.http.requests).toHaveLength(2);
  await converse(node, ['*1#', one, '97', 'END 97']);
});

test('pages a long end, with keys of its own', async () => {
  const paging = { maxOctets: 64, more: { key: '#', label: 'Next' }, back: { key: '*', label: 'Prev' } };
  const node = await gateway({ paging, rules: [{ code: '*1#', end: lines(1, 8) }] });
  const [one, two] = [`CON ${lines(1, 3)}\n# Next`, `CON ${lines(4, 6)}\n# Next\n* Prev`];
  await converse(node, ['*1#', one, '#', two, '*', one, '1', two, '#', `END ${lines(7, 8)}`]);
});

test('says so when the network leaves no room for the keys', async () => {
  const node = await gateway({ rules: [{ code: '*1#', end: 'я'.repeat(50) }], texts: { unavailable: 'Sorry' } }, 20);
  await converse(node, ['*1#', 'END Sorry']);
  const warnings = node.logs.filter(({ level }) => level === 'warn' || level === 'error');
  expect(warnings).toMatchObject([{ cause: expect.stringContaining('no room') }]);
});
