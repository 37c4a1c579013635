import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { GatewayConfig } from '../../../services/ussd-gateway/index.js';
import { docExample } from '../../support/docs.js';

const { schema } = GatewayConfig;
const url = 'http://127.0.0.1:3000/';
const rule = (fields: object) => ({ rules: [{ code: '*1#', ...fields }] });
const menu = (...options: object[]) => ({ menu: { options: options.map((option) => ({ label: 'A', ...option })) } });
const nested = (depth: number): object => (depth === 0 ? { end: 'Bye' } : menu(nested(depth - 1)));

test.each([
  [{ rules: [1, 2].map(() => ({ code: '*1#', url })) }, /^rules.1.code: An earlier rule/],
  [rule({ code: '150', url }), /^rules.0.code: Expected a code/],
  [rule({ url: 'localhost:3000' }), /^rules.0.url: Expected a URL/],
  [rule({ url: 'http://me:pw@127.0.0.1/' }), /^rules.0.url: A password/],
  [rule({}), /^rules.0: Give exactly one/],
  [rule({ url, end: 'Bye' }), /^rules.0: Give exactly one/],
  [rule({ url, eventUrl: url }), /^rules.0.eventUrl: This must differ/],
  [rule({ end: 'Bye', timeout: '1s' }), /^rules.0.timeout: This applies only/],
  [rule({ url, headers: { a: 'b\nc' } }), /^rules.0.headers.a: Expected one line/],
  [rule(menu({ end: 'a' }, { key: '1', end: 'b' })), /^rules.0.menu.options.1: 1 is already the key of 'A'/],
  [rule(menu({ key: '98', end: 'a' })), /already the key of paging.more/],
  [rule(menu(menu({ key: '0', end: 'a' }))), /already the key of menus.back/],
  [rule(nested(11)), /at most 10 deep/],
  [{ paging: { back: { key: '98' } } }, /^paging.back.key: 98 is already/],
  [{ paging: { maxOctets: 40 } }, /^paging: The keys and labels leave no room/],
  [{ paging: { more: { label: 'a'.repeat(100) } } }, /^paging: The keys and labels leave no room/],
])('refuses what is wrong (%#)', (config, expected) => {
  const issues = schema.safeParse(config).error?.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  expect(issues).toEqual([expect.stringMatching(expected)]);
});

test('takes menus as deep as the limit', () => {
  expect(schema.safeParse(rule(nested(10))).error).toBeUndefined();
});

test("the manual's defaults are the code's", () => {
  expect({ ...parse(docExample('ussd-gateway.md', 'defaults')), timeout: 10_000 }).toEqual(schema.parse({}));
  expect(schema.parse(parse(docExample('ussd-gateway.md', 'defaults')))).toEqual(schema.parse({}));
});
