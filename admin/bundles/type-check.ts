import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import type TypeScript from 'typescript';
import type { Finding } from './findings.js';
import { ownEntries, SHARED_LIBRARIES } from './host-modules.js';
import { packageRoot } from './own-package.js';
import type { Project } from './project.js';

const require = createRequire(import.meta.url);
// `import` would first scan all 9 MB of it for exports.
const ts = require('typescript') as typeof TypeScript;

const nodeTypes = join(dirname(require.resolve('@types/node/package.json')), 'index.d.ts');

const DEFAULTS: TypeScript.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  resolveJsonModule: true,
};

/** What must match how esbuild compiles, whatever the project says. */
const FIXED: TypeScript.CompilerOptions = {
  experimentalDecorators: true,
  emitDecoratorMetadata: false,
  useDefineForClassFields: false,
  allowImportingTsExtensions: true,
  noEmit: true,
  skipLibCheck: true,
  incremental: false,
  composite: false,
};

const NO_INPUTS = 18003;
const BAD_METHOD_DECORATOR = 1241;

/** The declarations of tslee and its libraries, parsed once for all the builds of `tslee dev`. */
const parsed = new Map<string, TypeScript.SourceFile | undefined>();

function readOptions(root: string): {
  options: TypeScript.CompilerOptions;
  ambient: string[];
  errors: TypeScript.Diagnostic[];
} {
  const file = join(root, 'tsconfig.json');
  const errors: TypeScript.Diagnostic[] = [];
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (error: TypeScript.Diagnostic) => errors.push(error) };
  const own = existsSync(file) ? ts.getParsedCommandLineOfConfigFile(file, undefined, host) : undefined;
  if (own) errors.push(...ts.getConfigFileParsingDiagnostics(own).filter(({ code }) => code !== NO_INPUTS));
  const options = { ...DEFAULTS, ...own?.options, ...FIXED };
  if (options.module === undefined && options.moduleResolution === undefined) options.module = ts.ModuleKind.Preserve;
  options.types = (options.types ?? []).filter((name) => name !== 'node');
  return { options, ambient: own?.fileNames.filter((name) => name.endsWith('.d.ts')) ?? [], errors };
}

function hostFor(root: string, options: TypeScript.CompilerOptions): TypeScript.CompilerHost {
  const host = ts.createCompilerHost(options);
  const cache = ts.createModuleResolutionCache(root, (name) => host.getCanonicalFileName(name), options);
  const read = host.getSourceFile.bind(host);
  const stable = [join(packageRoot, 'dist'), join(nodeTypes, '..', '..', '..')].map((folder) => folder + sep);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getCurrentDirectory = () => root;
  host.getSourceFile = (name, how, ...rest) => {
    if (!stable.some((folder) => resolve(name).startsWith(folder))) return read(name, how, ...rest);
    const key = `${name} ${JSON.stringify(how)}`;
    if (!parsed.has(key)) parsed.set(key, read(name, how, ...rest));
    return parsed.get(key);
  };
  host.resolveModuleNameLiterals = (literals, importer, redirect, _options, file) =>
    literals.map((literal) => {
      const entry = ownEntries.get(literal.text);
      if (entry) {
        const resolvedFileName = entry.replace(/\.js$/, '.d.ts').replaceAll(sep, '/');
        return { resolvedModule: { resolvedFileName, extension: ts.Extension.Dts, isExternalLibraryImport: true } };
      }
      const shared = SHARED_LIBRARIES.includes(literal.text) && !importer.includes('/node_modules/');
      const mode = shared ? ts.ModuleKind.ESNext : ts.getModeForUsageLocation(file, literal, options);
      const from = shared ? join(packageRoot, 'index.ts') : importer;
      return ts.resolveModuleName(literal.text, from, options, host, cache, redirect, mode);
    });
  return host;
}

function explain({ code, messageText }: TypeScript.Diagnostic): string {
  const text = ts.flattenDiagnosticMessageText(messageText, '\n');
  const [, ...details] = text.split('\n').map((line) => line.trim());
  const from = details.findIndex((line) => line.startsWith('Types of parameters'));
  if (code !== BAD_METHOD_DECORATOR || from < 0) return `${text} (TS${code})`;
  // The compiler's own first lines are about property descriptors, which the author never wrote.
  const head = `The method's parameters do not fit what this decorator passes to it (TS${code}).`;
  return [head, ...details.slice(from)].join('\n  ');
}

function findingOf(diagnostic: TypeScript.Diagnostic): Finding {
  const { file, start, length = 1 } = diagnostic;
  const message = explain(diagnostic);
  if (!file || start === undefined) return { message };
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const lineText = file.text.slice(start - character, file.getLineEndOfPosition(start));
  return { message, at: { file: file.fileName, line: line + 1, column: character + 1, length, lineText } };
}

/** Checks the entry file and all that it imports, with tslee's own compiler and declarations. */
export function typeErrors({ root, descriptor }: Project): Finding[] {
  const { options, ambient, errors } = readOptions(root);
  if (errors.length > 0) return errors.map(findingOf);
  if (/\.[cm]?js$/.test(descriptor.main)) options.allowJs = true;
  const rootNames = [resolve(root, descriptor.main), ...ambient, nodeTypes];
  const program = ts.createProgram({ rootNames, options, host: hostFor(root, options) });
  const own = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file));
  return [
    ...program.getOptionsDiagnostics(),
    ...own.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]),
  ]
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .map(findingOf);
}
