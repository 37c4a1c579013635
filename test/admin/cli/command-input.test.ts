import { expect, test } from '@jest/globals';
import { z } from 'zod';
import { inputOf } from '../../../admin/cli/command-input.js';
import { inputJsonSchema } from '../../../admin/descriptor/shape.js';

const schema = inputJsonSchema(
  z.object({
    text: z.string(),
    either: z.union([z.string(), z.number()]),
    on: z.boolean().nullable(),
    list: z.array(z.int()),
    limit: z.object({ rate: z.number() }),
  }),
);

test.each([
  ['text=+007', { text: '+007' }],
  ['text=[a=b', { text: '[a=b' }],
  ['either=007', { either: '007' }],
  ['either=7', { either: 7 }],
  ['on=No', { on: false }],
  ['on=null', { on: null }],
  ['list=1,2 list=3', { list: [1, 2, 3] }],
  ['limit.rate=1.5', { limit: { rate: 1.5 } }],
  ['limit.rate=', { limit: { rate: '' } }],
  ['limit={"rate":2}', { limit: { rate: 2 } }],
])('%s is converted by the schema', (words, input) => {
  expect(inputOf(words.split(' '), schema)).toEqual(input);
});

test.each([
  ['txet=1', /no 'txet'.*text/],
  ['text', /not KEY=VALUE/],
  ['text=a text=b', /given twice/],
  ['limit={', /not JSON/],
])('%s is refused', (words, message) => {
  expect(() => inputOf(words.split(' '), schema)).toThrow(message);
});
