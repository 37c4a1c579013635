import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import type TypeScript from 'typescript';
import { docExample, projectRoot } from '../../support/docs.js';

const ts: typeof TypeScript = createRequire(import.meta.url)('typescript');
const inFolder = (name: string) => join(projectRoot, 'test/resource-adaptors/map', `${name}.ts`);

test("the compiler takes the page's examples, and refuses values that do not fit their operation", () => {
  const examples = new Map(
    ['invoke', 'serve', 'versions', 'extension'].map((name) => [inFolder(name), docExample('map.md', name)]),
  );
  const options: TypeScript.CompilerOptions = {
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    typeRoots: [join(projectRoot, 'node_modules/@types')],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => examples.get(file) ?? ts.sys.readFile(file);
  const files = [inFolder('typed-use'), ...examples.keys()];
  const program = ts.createProgram(files, options, host);
  const faults = files.flatMap((file) =>
    program
      .getSemanticDiagnostics(program.getSourceFile(file)!)
      .map(({ messageText }) => `${file}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  );
  expect(program.getSourceFile(inFolder('serve'))!.text).toContain('HlrSbb');
  expect(faults).toEqual([]);
});
