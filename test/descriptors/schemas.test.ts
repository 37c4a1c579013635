import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { z } from 'zod';
import { nodeJsonSchema } from '../../admin/descriptor/json-schema.js';
import { shipped } from '../../admin/node/shipped.js';
import { projectRoot } from '../support/docs.js';
import { demoDescriptor } from '../support/node-process.js';

const file = join(projectRoot, 'descriptors/node.schema.json');
const stored = () => JSON.parse(readFileSync(file, 'utf8'));

test('node.schema.json is current (to renew it, run this with TSLEE_UPDATE=1, then npm run format)', async () => {
  const made = JSON.stringify(await nodeJsonSchema(shipped), undefined, 2);
  if (process.env['TSLEE_UPDATE']) writeFileSync(file, `${made}\n`);
  expect(stored()).toEqual(JSON.parse(made));
});

test('it takes the demo descriptor and references, and refuses a slip', () => {
  const schema = z.fromJSONSchema(stored());
  const demo = readFileSync(demoDescriptor, 'utf8');
  const accepts = (text: string) => schema.safeParse(parse(text)).success;
  expect(accepts(demo)).toBe(true);
  expect(accepts(demo.replace('pointCode: 2', 'pointCode: ${PC}'))).toBe(true);
  expect(accepts(demo.replace('pointCode: 2', 'pointCode: two'))).toBe(false);
  expect(accepts(demo.replace('subsystems:', 'subsistems:'))).toBe(false);
});
