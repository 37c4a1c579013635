import { expect, test } from '@jest/globals';
import { defaultLimits } from '../../container/limits.js';
import { serviceRig } from '../services/rig.js';
import { docPage, importDocExample } from '../support/docs.js';

test.each([
  ['../README.md', 'service'],
  ['services.md', 'first'],
])('the service in %s greets', async (page, name) => {
  const rig = await serviceRig();
  rig.deploy(await importDocExample(page, name));
  expect([await rig.dial('*200#'), await rig.press('you')]).toEqual(['CON What is your name?', 'END Hello, you']);
});

test.each(Object.entries(defaultLimits))('the limit %s is documented', (name, value) => {
  expect(docPage('services.md')).toMatch(new RegExp(`\\| \`${name}\` +\\| ${value} `));
});
