import { expect, test } from '@jest/globals';
import { testNode } from 'tslee/testing';
import { defaultLimits } from '../../container/limits.js';
import { converse } from '../services/converse.js';
import { docPage, importDocExample } from '../support/docs.js';

test.each([
  ['../README.md', 'service'],
  ['services.md', 'first'],
])('the service in %s greets', async (page, name) => {
  const node = await testNode({ service: await importDocExample(page, name) });
  await converse(node, ['*200#', 'CON What is your name?', 'you', 'END Hello, you']);
});

test.each(Object.entries(defaultLimits))('the limit %s is documented', (name, value) => {
  expect(docPage('services.md')).toMatch(new RegExp(`\\| \`${name}\` +\\| ${value} `));
});
