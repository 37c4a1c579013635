import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { IdTable } from '../../base/id-table.js';
import { Roster } from '../../base/roster.js';

test('an IdTable and a Roster hold what a Map would, as they grow and shrink', () => {
  const ids = fc.array(fc.integer({ min: -2000, max: 2000 }), { minLength: 3000, maxLength: 3000 });
  fc.assert(
    fc.property(ids, (toggled) => {
      type Member = { id: number; rosterIndex: number };
      const [table, roster, model] = [new IdTable<Member>(), new Roster<Member>(), new Map<number, Member>()];
      const toggle = (id: number) => {
        const member = model.get(id);
        if (table.get(id) !== member) throw new Error(`lost ${id}`);
        if (member) {
          for (const each of [table, model, table]) each.delete(id);
          roster.delete(member);
          roster.delete(member);
        } else {
          const added = { id, rosterIndex: -1 };
          model.set(id, added);
          for (const each of [table, roster]) each.add(added);
        }
      };
      toggled.forEach(toggle);
      const sorted = (members: Iterable<Member>) => [...members].map(({ id }) => id).sort();
      expect([sorted(table.all()), sorted(roster.all())]).toEqual([sorted(model.values()), sorted(model.values())]);
      [...model.keys()].forEach(toggle);
      expect([table.size, roster.size]).toEqual([0, 0]);
    }),
    { numRuns: 10 },
  );
});
