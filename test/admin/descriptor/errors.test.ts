import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { errorsOf, wireWith } from './fixture.js';

test('every problem is reported at once, with its place, its path and a way out', async () => {
  const text = `nod: a
log: { level: inf }
adaptors:
  a: { type: wire, config: { listen: { port: 2905 }, retries: many, lound: true } }
  b: { type: wire, config: { listen: { host: 0.0.0.0, port: 2905 }, retries: 201 } }
  c: { type: wier }
  d: { type: upper, config: { wire: aa } }
  d: { type: wire }
  e: { typ: wire }
services:
  menu:
  meny: {}
  third: { bundle: menu, links: { wire: bb } }
  fourth: { bundle: menu, config: { rules: [{ code: *100#, txt: hi }, { url: nowhere }] } }
`;
  expect(await errorsOf(text)).toEqual([
    "n.yaml:1:1: nod: Unknown key. Did you mean 'node'?",
    "n.yaml:2:15: log.level: 'inf' is not allowed here. Did you mean 'info'?",
    "n.yaml:4:63: adaptors.a.config.retries: Expected a number, not 'many'.",
    "n.yaml:4:69: adaptors.a.config.lound: Unknown key. Did you mean 'loud'?",
    'n.yaml:5:61: adaptors.b.config.listen.port: adaptors.a.config.listen listens on port 2905 too. Give one of them another port.',
    'n.yaml:5:78: adaptors.b.config.retries: This must be at most 200, not 201.',
    "n.yaml:6:14: adaptors.c.type: There is no adaptor type 'wier'. Did you mean 'wire'?",
    "n.yaml:7:37: adaptors.d.config.wire: This entity rests on 'aa', which is not an adaptor entity. Did you mean 'a'?",
    'n.yaml:8:3: adaptors.d: This key is already on line 7. Remove or rename one of them.',
    "n.yaml:9:8: adaptors.e.typ: Unknown key. Did you mean 'type'?",
    expect.stringMatching(/^n.yaml:11:\d+: services.menu: MenuSbb needs the link 'wire', which is not bound.* a, b, c/),
    "n.yaml:12:3: services.meny: There is no service 'meny'. Did you mean 'menu'? To use a name of your own, add 'bundle'.",
    "n.yaml:13:41: services.third.links.wire: There is no adaptor entity 'bb'. Did you mean 'b'?",
    "n.yaml:14:53: services.fourth.config.rules[0].code: YAML reads a value that starts with * as an alias. Put it in quotes: '*100#'.",
    "n.yaml:14:60: services.fourth.config.rules[0].txt: Unknown key. Did you mean 'text'?",
    'n.yaml:14:71: services.fourth.config.rules[1].code: This key is missing. Give text.',
    'n.yaml:14:78: services.fourth.config.rules[1].url: Invalid URL.',
  ]);
});

test.each([
  ['a tab', 'log:\n\tlevel: info\n', /^n.yaml:2:1: YAML does not allow tabs/],
  ['a no-break space', 'log:\n\u00a0\u00a0level: info\n', /^n.yaml:2:1: .*no-break/],
  ['a no-break space after a key', 'node:\u00a0a\nlog: {}\n', /^n.yaml:1:1: A no-break space/],
  ['a code fence', 'node: a\n```\n', /^n.yaml:2:1: .*code fence/],
  ['a bare port', wireWith('listen: 2905'), /not 2905. Its keys are: host, port/],
  ['an empty file', '# nothing\n', /is empty/],
  ['a list', '- a\n', /not a descriptor/],
  ['a list of adaptors', 'adaptors:\n  - type: wire\n', /^n.yaml:1:1: adaptors: Expected entries by name/],
  ['an entry that is text', 'adaptors:\n  a: wire\n', /adaptors.a: Expected a mapping/],
  ['two documents', 'node: a\n---\nnode: b\n', /^n.yaml:2:1: .*one YAML document/],
  ['an open quote', "node: 'a\n", /Missing closing 'quote/],
  ['a colon in text', wireWith('title: Press 1: balance'), /^n.yaml:5:14: .*holds ': ' in quotes/],
  ['a code as a key', wireWith('*100#: a'), /^n.yaml:5:\d+: .*quotes: '\*100#'/],
  ['typographic quotes', wireWith('title: “*100#”'), /^n.yaml:5:14: .*typographic/],
  ['a tag', wireWith('title: !important'), /as a tag/],
  ['a reference in braces', 'log: { level: ${LEVEL} }', /with \$\{…} needs quotes/],
  ['a blank value', wireWith('listen:', '  port:'), /listen.port: This has no value. Give a number/],
  ['a fraction', wireWith('retries: 1.5'), /Expected a whole number, not 1.5/],
  ["a schema's own message", wireWith('wait: soon'), /^n.yaml:5:13: .*wait: Expected a duration/],
  ['__proto__', '__proto__: { a: 1 }', /cannot be a key/],
  ['a name with a dot', 'adaptors:\n  a.b: { type: wire }', /A name is up to 64/],
  ['an unknown link', `${wireWith()}services:\n  menu: { links: { wyre: wire } }`, /no such link. Did you mean 'wire'/],
  ['an inactive lower entity', 'adaptors: { wire: { type: wire, active: no }, u: { type: upper } }', /is not active/],
  ['an alias to itself', 'a: &a [*a]', /refers to itself/],
  ['deep nesting', `a: ${'['.repeat(200)}${']'.repeat(200)}`, /more than 100 deep/],
  ['very deep nesting', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /nested/],
])('%s is explained', async (_, text, message) => {
  expect((await errorsOf(text))[0]).toMatch(message);
});

test('aliases cannot multiply without end', async () => {
  const levels = Array.from({ length: 12 }, (_, n) => `l${n + 1}: &l${n + 1} [${`*l${n}, `.repeat(9)}]`);
  expect(await errorsOf(['l0: &l0 x', ...levels].join('\n'))).toEqual([expect.stringMatching(/more than 100000/)]);
});

test('JSON has positions too', async () => {
  const file = 'n.json';
  expect(await errorsOf('{\n\t"node": "a",\n\t"lgo": {}\n}', { file })).toEqual([
    "n.json:3:2: lgo: Unknown key. Did you mean 'log'?",
  ]);
  expect(await errorsOf('{\n  "node": demo\n}', { file })).toEqual([expect.stringMatching(/^n.json:2:11: .*not JSON/)]);
});

test('a long list of problems is cut short', async () => {
  const errors = await errorsOf(Array.from({ length: 150 }, (_, n) => `key${n}: 1`).join('\n'));
  expect(errors.slice(99)).toEqual([expect.stringMatching(/^n.yaml:100:1/), '… and 50 more.']);
});

test('a mangled descriptor gives only a DescriptorError', async () => {
  const good = `${wireWith('listen: &l { port: 1 }', 'title: "${A:-b}"')}services:\n  menu:\n    links: { wire: wire }\n`;
  const edit = fc.tuple(fc.nat(good.length), fc.nat(8), fc.constantFrom('', '<<: ', '*l', ...'\n\t:-[]{}*&!?|#\'"$,%'));
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) => {
      const text = edits.reduce((done, [at, cut, put]) => done.slice(0, at) + put + done.slice(at + cut), good);
      for (const line of await errorsOf(text)) expect(line).toMatch(/^n\.yaml:\d+:\d+: /);
    }),
    { numRuns: 500 },
  );
});
