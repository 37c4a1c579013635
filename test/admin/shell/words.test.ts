import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { escapeWord, wordsOf } from '../../../admin/shell/words.js';

test.each([
  ['  a\tb  ', ['a', 'b']],
  [`a "b c" d='e "f"' ''`, ['a', 'b c', 'd=e "f"', '']],
  [String.raw`a\ b "c\"d" C:\dir\f ^\d+ '\\'`, ['a b', 'c"d', 'C:\\dir\\f', '^\\d+', '\\\\']],
  ["a *100# #100# ${NAME} # it's a comment", ['a', '*100#', '#100#', '${NAME}']],
  ['#adaptor list', []],
  ['tslee adaptor list', ['adaptor', 'list']],
])('%s', (line, words) => expect(wordsOf(line)).toEqual(words));

test('a quote that is not closed is refused', () => expect(() => wordsOf('a "b')).toThrow('A " is not closed'));

test('an escaped word reads back', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a #\\"\'é'), minLength: 1 });
  fc.assert(
    fc.property(word, (text) => void expect(wordsOf(`x ${escapeWord(text)} y`)).toEqual(['x', text, 'y'])),
    { seed: 1 },
  );
});
