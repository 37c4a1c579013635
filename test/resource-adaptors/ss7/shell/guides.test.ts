import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { ss7Shell } from '../../../../resource-adaptors/ss7/shell/handler.js';
import { Entity } from './rig.js';

const corpus = process.env['TSLEE_CORPUS'];
const guide = (number: number) => join(corpus ?? '', `../reference/jss7-guide-${number}.txt`);
const present = corpus && existsSync(guide(1)) && existsSync(guide(2));
const linesOf = (number: number) =>
  readFileSync(guide(number), 'utf8')
    .split('\n')
    .map((line) => line.trim());

/** The commands typed at a prompt. The page's width breaks the longer ones in two. */
function examples(number: number): string[] {
  const lines = linesOf(number).filter(Boolean);
  return lines.flatMap((line, at) => {
    const typed = /^\w+\(.*\)>((?:sctp|m3ua|sccp) .*)/.exec(line)?.[1];
    const next = lines[at + 1]!;
    const goesOn = /^(\d[\d.,]*|[a-z]\w+|TCP$|Test\w+)( [\w.,-]+)*$/.test(next) && !/^[\d.]+\. /.test(next);
    const isPageNumber = /^\d{2}$/.test(next);
    return typed ? [goesOn && !isPageNumber ? `${typed} ${next}` : typed] : [];
  });
}

(present ? describe : describe.skip)("jSS7's guides (needs TSLEE_CORPUS, with its reference folder)", () => {
  test.each([
    [1, 40],
    [2, 53],
  ])('every example of guide %d parses', (number, count) => {
    const all = examples(number);
    expect(all).toHaveLength(count);
    for (const line of all)
      expect([line, ss7Shell.parse(line.split(/\s+/)).effect]).toEqual([line, expect.any(String)]);
  });

  test.each([1, 2])('every example of guide %d that creates something gives a valid configuration', (number) => {
    const all = examples(number).filter((line) => / (create|add|set) /.test(line));
    const inOrder = [
      ...all.filter((line) => !/^sccp rule/.test(line)),
      ...all.filter((line) => /^sccp rule/.test(line)),
    ];
    const entity = new Entity();
    const before = new Map<string, unknown>();
    for (const line of inOrder) {
      // Two examples that make the same name are alternatives.
      const made = line.split(' ').slice(0, 4).join(' ');
      if (before.has(made)) new Entity(before.get(made)).run(line);
      else {
        before.set(made, entity.written);
        entity.run(line);
      }
    }
    expect(entity.written.sccp.rules).toMatchObject({ 1: { type: 'solitary' }, 2: { type: 'dominant', backup: 1 } });
    expect(entity.written.m3ua.ases.AS2).toMatchObject({ routingContext: 100, networkAppearance: 12 });
  });

  test.each([1, 2])('every command that guide %d names is there', (number) => {
    const known = ss7Shell.usage.map(({ name }) => name);
    const named = linesOf(number).flatMap(
      (line) => /^(?:• )?((?:sctp|m3ua|sccp) \w+(?: \w+)?)(?: <|$)/.exec(line)?.[1] ?? [],
    );
    expect(named.length).toBeGreaterThan(50);
    expect(named.filter((name) => !known.includes(name))).toEqual([]);
  });
});
