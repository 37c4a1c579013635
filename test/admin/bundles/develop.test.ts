import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { develop } from '../../../admin/bundles/develop.js';
import { project, sbb } from './rig.js';

test('each burst of saves deploys once, and a broken save deploys nothing', async () => {
  const dir = project({ 'src/index.ts': sbb({ body: "session.end('v1');" }) });
  const file = join(dir, 'src/index.ts');
  const seen: string[] = [];
  let wake = () => {};
  const note = (what: unknown) => (seen.push(String(what)), wake());
  const next = () => new Promise<void>((resolve) => (wake = resolve));
  // As editors save: to another file, which then takes this one's place.
  const save = (body: string) => (writeFileSync(`${file}~`, sbb({ body })), renameSync(`${file}~`, file));

  const stop = develop(dir, async ({ bundle }) => note(/"(v\d)"/.exec(bundle.code)![1]), note);
  try {
    await next();
    save('session.end(5);');
    await next();
    save("session.end('v2');");
    save("session.end('v3');");
    await next();
  } finally {
    await stop();
  }
  expect(seen).toEqual(['v1', expect.stringContaining('index.ts:9:17'), expect.stringContaining('Not deployed'), 'v3']);
});
