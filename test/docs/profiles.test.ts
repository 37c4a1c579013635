import { expect, test } from '@jest/globals';
import { settle } from '../../base/fake-clock.js';
import { PROFILE_LIMITS } from '../../container/profiles/limits.js';
import { profileRig } from '../container/profiles/rig.js';
import { docPage, importDocExample } from '../support/docs.js';

test('the sponsor tops an account up', async () => {
  const rig = await profileRig();
  await rig.deploy('sponsor', await importDocExample('profiles.md', 'accounts'));
  const accounts = await rig.managed('accounts');
  await accounts.set('447700900002', { tariff: 'Sponsored' }, 'merge');
  await settle();
  expect((await accounts.search({})).rows.map(({ balance }) => balance)).toEqual([750, 500]);
});

test('the limits are those of the code', () => {
  const figures = [
    ...docPage('profiles.md')
      .split('## Limits')[1]!
      .matchAll(/\| ([\d,]+) +\|/g),
  ];
  expect(figures.map(([, figure]) => Number(figure!.replaceAll(',', '')))).toEqual(Object.values(PROFILE_LIMITS));
});
