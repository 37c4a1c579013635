import { expect, test } from '@jest/globals';
import { docExample, importDocExample } from '../support/docs.js';

test('the tests in testing.md pass', async () => {
  const prelude = `
    import { testNode } from 'tslee/testing';
    const service = { WeatherSbb };
    export const bodies: (() => Promise<void>)[] = [];
    const test = (_name: string, body: () => Promise<void>) => bodies.push(body);`;
  const { bodies } = await importDocExample('testing.md', 'service', prelude + docExample('testing.md', 'tests'));
  expect(bodies).toHaveLength(2);
  for (const body of bodies) await body();
});
