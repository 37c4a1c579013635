import { expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as map from 'tslee/map';
import { STANDARD_CONTEXTS } from '../../../stacks/map/contexts.js';
import { formIn } from '../../../stacks/map/operation.js';
import { MAP_TIMERS } from '../../../stacks/map/timers.js';
import type { ApplicationContext, Operation } from '../../../stacks/tc-user/operation.js';
import { docPage, importDocExample, projectRoot } from '../../support/docs.js';

const PAGE = 'map-operations.md';
const exported = new Map(Object.entries(map).map(([name, value]) => [value as unknown, name]));
const arcOf = ({ oid }: ApplicationContext) => Number(oid.split('.').at(-2));
const contexts = STANDARD_CONTEXTS.contexts.toSorted((a, b) => arcOf(a) - arcOf(b) || a.version - b.version);
const operations = [...new Set(contexts.flatMap((context) => [...context.operations.values()]))];
const unique = <T>(items: T[]) => [...new Set(items)];

/** The name, arc and versions of each family among these contexts. */
function families(some: ApplicationContext[]): [string, string, string][] {
  return unique(some.map(arcOf)).map((arc) => {
    const members = some.filter((context) => arcOf(context) === arc);
    const name = unique(members.map((context) => exported.get(context)?.replace(/V\d$/, ''))).join(' or ');
    return [name, String(arc), members.map(({ version }) => version).join(', ')];
  });
}

function operationRow(operation: Operation): string[] {
  const holders = contexts.filter((context) => [...context.operations.values()].includes(operation));
  const versions = unique(holders.map(({ version }) => version))
    .sort()
    .reverse();
  const byVersion = (show: (form: Operation) => string) => {
    const shown = versions.map((version) => show(formIn(operation, version)));
    return shown
      .flatMap((text, at) => (at === 0 ? text : text === shown[at - 1] ? [] : `${text} up to v${versions[at]}`))
      .join('; ');
  };
  return [
    exported.has(operation) ? `\`${exported.get(operation)}\`` : 'none',
    byVersion(({ name, code }) => `${name} ${code}`),
    byVersion(({ operationClass }) => String(operationClass)),
    typeof operation.timer === 'number' ? `${operation.timer / 3_600_000} hours` : `\`${operation.timer}\``,
    families(holders)
      .map(([name, , list]) => `${name} ${list}`)
      .join('; '),
  ];
}

// With TSLEE_UPDATE=1 this rewrites the tables. Run prettier on the page afterwards.
test.each([
  ['Export', operations.toSorted((a, b) => Number(a.code) - Number(b.code)).map(operationRow)],
  ['Context', families(contexts)],
])('the table headed %s matches the code', (heading, rows) => {
  const table = new RegExp(`^(\\| ${heading} .*\\n.*\\n)((?:\\|.*\\n)*)`, 'm');
  if (process.env.TSLEE_UPDATE) {
    const lines = rows.map((row) => `| ${row.join(' | ')} |\n`).join('');
    writeFileSync(
      join(projectRoot, 'docs', PAGE),
      docPage(PAGE).replace(table, (_, head) => head + lines),
    );
  }
  const lines = table.exec(docPage(PAGE))![2]!.trim().split('\n');
  expect(
    lines.map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    ),
  ).toEqual(rows);
});

test('every context is exported, and every timer that an operation names exists', () => {
  expect(contexts.filter((context) => !exported.has(context)).map(({ name }) => name)).toEqual([]);
  expect(
    operations.filter(({ timer }) => typeof timer === 'string' && !(timer in MAP_TIMERS)).map(({ name }) => name),
  ).toEqual([]);
});

test('the example is a valid argument', async () => {
  const { message } = await importDocExample(PAGE, 'values');
  const { codec } = map.MtForwardSm.argument!;
  expect(codec.decode(codec.encode(message))).toEqual(message);
});
