import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { expect, test } from '@jest/globals';
import type TypeScript from 'typescript';
import { ownEntries } from '../../../admin/bundles/host-modules.js';
import { projectRoot } from '../../support/docs.js';

const ts: typeof TypeScript = createRequire(import.meta.url)('typescript');

const program = ts.createProgram(
  [...ownEntries.values()].map((file) => file.replace(/\.js$/, '.d.ts')),
  {
    strict: true,
    skipLibCheck: false,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    typeRoots: [join(projectRoot, 'node_modules/@types')],
  },
);
const ours = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(join(projectRoot, 'dist')));
const place = (file: TypeScript.SourceFile, at: number) =>
  `${relative(projectRoot, file.fileName)}:${file.getLineAndCharacterOfPosition(at).line + 1}`;

test('the declarations that users see need nothing that @internal strips', () => {
  expect(ours.length).toBeGreaterThan(ownEntries.size);
  const faults = ours.flatMap((file) =>
    program
      .getSemanticDiagnostics(file)
      .map(({ start, messageText }) => `${place(file, start!)} ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  );
  expect(faults).toEqual([]);
});

test('they have no any', () => {
  const found: string[] = [];
  for (const file of ours) {
    const visit = (node: TypeScript.Node): void => {
      if (node.kind === ts.SyntaxKind.AnyKeyword) found.push(place(file, node.getStart(file)));
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
  expect(found).toEqual([]);
});
