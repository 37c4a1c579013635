import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { bundleJsonSchema } from '../../admin/bundles/project.js';
import { projectRoot } from '../support/docs.js';

const file = join(projectRoot, 'descriptors/bundle.schema.json');

test('bundle.schema.json is current (to renew it, run this with TSLEE_UPDATE=1, then npm run format)', () => {
  const made = JSON.stringify(bundleJsonSchema(), undefined, 2);
  if (process.env['TSLEE_UPDATE']) writeFileSync(file, `${made}\n`);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(JSON.parse(made));
});
