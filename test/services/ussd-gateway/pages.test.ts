import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ussdLength } from 'tslee/sms';
import { paginate } from '../../../services/ussd-gateway/pages.js';
import { httpPeer } from '../../support/http-peer.js';
import { gatewayRig } from '../rig.js';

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

test("pages a question at the network's limit, and keeps the keys from the application", async () => {
  const app = await httpPeer(({ form }) => (form.text ? `END ${form.text}` : `CON ${lines(1, 8)}`));
  const rig = await gatewayRig({ rules: [{ code: '*1#', url: app.url }] }, { maxScreenOctets: 64 });
  const pages = [`CON ${lines(1, 3)}\n98 More`, `CON ${lines(4, 6)}\n98 More\n97 Back`, `CON ${lines(7, 8)}\n97 Back`];
  expect([await rig.dial('*1#'), await rig.press('98'), await rig.press('98')]).toEqual(pages);
  expect([await rig.press('97'), await rig.press('5')]).toEqual([pages[1], 'END 5']);
  expect(app.seen).toHaveLength(2);
  await rig.dial('*1#');
  expect(await rig.press('97')).toBe('END 97');
});

test('pages a long end, with keys of its own', async () => {
  const paging = { maxOctets: 64, more: { key: '#', label: 'Next' }, back: { key: '*', label: 'Prev' } };
  const rig = await gatewayRig({ paging, rules: [{ code: '*1#', end: lines(1, 8) }] });
  const pages = [`CON ${lines(1, 3)}\n# Next`, `CON ${lines(4, 6)}\n# Next\n* Prev`];
  expect([await rig.dial('*1#'), await rig.press('#'), await rig.press('*'), await rig.press('1')]).toEqual([
    ...pages,
    ...pages,
  ]);
  expect(await rig.press('#')).toBe(`END ${lines(7, 8)}`);
});

test('says so when the network leaves no room for the keys', async () => {
  const rig = await gatewayRig(
    { rules: [{ code: '*1#', end: 'я'.repeat(50) }], texts: { unavailable: 'Sorry' } },
    { maxScreenOctets: 20 },
  );
  expect(await rig.dial('*1#')).toBe('END Sorry');
  expect(rig.warnings()).toMatchObject([{ cause: expect.stringContaining('no room') }]);
});
