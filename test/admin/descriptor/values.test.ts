import { describe, expect, test } from '@jest/globals';
import { configOf, errorsOf, load, wireWith } from './fixture.js';

test.each([
  '0123',
  '+4477',
  '1.10',
  '447700900001',
  '12345678901234567890',
  '0x1F',
  '1e3',
  'true',
  'True',
  'no',
  '.inf',
])('where text is wanted, %s stays as written', async (written) => {
  expect((await configOf(wireWith(`title: ${written}`))).title).toBe(written);
});

test('where a number or boolean is wanted, its other spellings count', async () => {
  expect(await configOf(wireWith('retries: 0x10', 'loud: Yes'))).toMatchObject({ retries: 16, loud: true });
});

test('anchors and merges work, and a key of its own wins', async () => {
  const text = `adaptors:
  other: { type: wire, config: &shared { retries: 9, title: a } }
  wire: { type: wire, config: { title: b, <<: *shared } }`;
  expect(await configOf(text)).toMatchObject({ retries: 9, title: 'b' });
});

describe('references', () => {
  test('are converted to what the schema wants', async () => {
    const text = wireWith('retries: ${N}', 'loud: ${LOUD}', 'title: ${N}', 'wait: ${WAIT:-2s}');
    const env = { N: '007', LOUD: 'true', WAIT: '' };
    expect(await configOf(text, { env })).toEqual({ retries: 7, loud: true, title: '007', wait: 2000 });
  });

  test.each([
    ['$${A} costs $5', '${A} costs $5'],
    ['${A}', '${B} $&'],
    ['http://h:${offset:8081}/', 'http://h:8181/'],
    ['${NONE:-http://h:${offset:1}/}', 'http://h:101/'],
    ['<${NONE:-}>', '<>'],
  ])('%s gives %s', async (written, title) => {
    const options = { env: { A: '${B} $&' }, portOffset: 100 };
    expect((await configOf(wireWith(`title: ${written}`), options)).title).toBe(title);
  });

  test.each([
    ['${TRIES}', /^n.yaml:5:16: adaptors.wire.config.retries: The environment variable TRIES is not set/],
    ['${TRIES', /not closed/],
    ['${A:b}', /not a reference/],
    ['${offset:65536}', /past 65535/],
  ])('%s is one error', async (written, message) => {
    expect(await errorsOf(wireWith(`retries: ${written}`))).toEqual([expect.stringMatching(message)]);
  });
});

describe('secrets and values from the environment', () => {
  const env = { TOKEN: 'tok-en"77' };
  const text = wireWith('title: a ${TOKEN}', 'password: hunter22');

  test('stay out of errors', async () => {
    const wrong = `${wireWith('retries: ${TOKEN}')}  b:\n    type: \${TOKEN}\nlog:\n  level: \${TOKEN}`;
    const errors = await errorsOf(wrong, { env });
    expect(errors).toHaveLength(3);
    for (const line of errors) expect(line).toContain('TOKEN');
    expect(errors.join()).not.toContain('tok-en');
  });

  test('stay out of the log', async () => {
    const lines: string[] = [];
    const { log } = await load(text, { env, lines });
    log
      .child({ url: `x/${env.TOKEN}` })
      .error({ err: new Error('bad hunter22'), deep: [{ a: 'hunter22' }] }, env.TOKEN);
    expect(JSON.parse(lines[0]!)).toMatchObject({ url: 'x/${TOKEN}', err: { message: 'bad ********' } });
    expect(lines[0]).not.toMatch(/hunter|tok-en/);
  });

  test('stay out of the normalised form, which checks again but does not run on a mask', async () => {
    const { normalised } = (await load(text, { env })).descriptor;
    const config = { title: 'a ${TOKEN}', password: '********', retries: 3, loud: false, wait: '5s' };
    expect(normalised['adaptors']).toEqual({ wire: { type: 'wire', active: true, config } });
    const [json, options] = [JSON.stringify(normalised), { env, file: 'n.json' }];
    expect((await load(json, { ...options, checkOnly: true })).descriptor.normalised).toEqual(normalised);
    expect(await errorsOf(json, options)).toEqual([expect.stringMatching(/password: This is the mask/)]);
  });
});

describe('--set', () => {
  test('overrides, adds and removes keys, and takes text as it is', async () => {
    const set = ['title=*100#=0', 'listen={port: 5}', 'loud=true', 'retries='].map((s) => `adaptors.wire.config.${s}`);
    const config = await configOf(wireWith('retries: 9'), { set });
    expect(config).toMatchObject({ title: '*100#=0', listen: { port: 5 }, loud: true, retries: 3 });
  });

  test('reaches into lists', async () => {
    const text = `${wireWith()}services:\n  menu: { config: { rules: [{ code: a, text: b }] } }`;
    const node = await load(text, { set: ['services.menu.config.rules[0].code=012'] });
    expect(node.descriptor.services[0]!.config!.value).toEqual({ rules: [{ code: '012', text: 'b' }] });
    expect(await errorsOf(text, { set: ['services.menu.config.rules.5.code=1'] })).toEqual([
      expect.stringMatching(/is a list. Follow it with a number from 0 to 1/),
    ]);
  });

  test.each([
    ['lgo.level=debug', "--set lgo.level: lgo: Unknown key. Did you mean 'log'?"],
    ['node', '--set: Write KEY=VALUE, as in --set log.level=debug.'],
    ['node.a=1', '--set node.a: node is a single value, with no keys under it.'],
    ['__proto__.a=1', '--set __proto__.a: This is not a dotted key such as log.level.'],
  ])('%s is blamed on the flag', async (setting, message) => {
    expect(await errorsOf('node: a', { set: [setting] })).toEqual([message]);
  });
});
