import { expect, test } from '@jest/globals';
import { mergeDescriptor } from '../../../admin/descriptor/merge.js';
import { MASK } from '../../../admin/descriptor/secrets.js';
import { unmask } from '../../../admin/descriptor/unmask.js';

const node = (entry: any): any => ({ adaptors: entry === undefined ? {} : { a: entry } });

test.each<[string, any, any, any, any]>([
  ['other keys stay', { x: 1, y: 1 }, { x: 2, y: 1 }, { x: 3, y: 3, z: 3 }, { x: 2, y: 3, z: 3 }],
  ['a removed key goes alone', { config: { x: 1 } }, {}, { config: { x: 1, y: 2 } }, { config: { y: 2 } }],
  ['a bare name takes keys', null, { x: 1 }, { y: 2 }, { x: 1, y: 2 }],
  ['a list is one value', { x: [1, 1] }, { x: [2, 1] }, { x: [1, 3] }, { x: [2, 1] }],
  ['a removed entry goes whole', { x: 1 }, undefined, { x: 1, y: 2 }, undefined],
  ['an entry that an operator removed stays away', { x: 1 }, { x: 1 }, undefined, undefined],
  ['unless it is edited', { x: 1, y: 1 }, { x: 2, y: 1 }, undefined, { x: 2, y: 1 }],
  ['another type starts afresh', { type: 'p' }, { type: 'q' }, { type: 'p', y: 2 }, { type: 'q' }],
])('three-way: %s', (_, last, now, stored, merged) => {
  expect(mergeDescriptor(node(last), node(now), node(stored), () => {})).toEqual(node(merged));
});

test("a masked secret in a list stays with its own item, and never goes to another's", () => {
  const rule = (url: string, key = MASK) => ({ url, key });
  const back = (...sent: any[]) => unmask(sent, [rule('a', 'A'), rule('b', 'B')], [rule('a'), rule('b')]);
  expect(back(rule('b'), rule('a'))).toEqual([rule('b', 'B'), rule('a', 'A')]);
  expect(back(rule('b'))).toEqual([rule('b', 'B')]);
  expect(back(rule('a2'), rule('b'))).toEqual([rule('a2', 'A'), rule('b', 'B')]);
  expect(back(rule('b2'))).toEqual([rule('b2')]);
});
