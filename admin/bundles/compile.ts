import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import * as esbuild from 'esbuild';
import { suggest } from '../../base/suggest.js';
import { BuildError, type Finding } from './findings.js';
import { ownEntries, SHARED_LIBRARIES } from './host-modules.js';
import type { Project } from './project.js';

/** Says what becomes of an import of one of the host's modules. */
export type ResolveHost = (name: string, kind: esbuild.ImportKind) => esbuild.OnResolveResult;

const NATIVE_LOADERS = /^(bindings|node-gyp-build(-optional-packages)?|(@mapbox\/)?node-pre-gyp)$/;
const AGAIN = Symbol('resolving again');

export const refusal = (text: string): esbuild.OnResolveResult => ({ errors: [{ text }] });

function hostPlugin(resolveHost: ResolveHost): esbuild.Plugin {
  const native = (what: string): esbuild.OnResolveResult =>
    refusal(`${what}, which a bundle cannot hold. Use a package written in JavaScript, or reach it over HTTP.`);
  return {
    name: 'tslee',
    setup(build) {
      build.onResolve({ filter: /^tslee(\/|$)/ }, ({ path, kind }) =>
        ownEntries.has(path)
          ? resolveHost(path, kind)
          : refusal(`tslee has no entry '${path}'. ${suggest(path, ownEntries.keys())}`),
      );
      build.onResolve({ filter: /^(zod|rxjs)(\/|$)/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
        if (pluginData === AGAIN || !SHARED_LIBRARIES.includes(path)) return undefined;
        // A dependency may need another major version than the host's, so it keeps the copy installed for it.
        if (importer.includes(`${sep}node_modules${sep}`)) {
          const installed = await build.resolve(path, { kind, resolveDir, pluginData: AGAIN });
          if (installed.errors.length === 0) return undefined;
        }
        return resolveHost(path, kind);
      });
      build.onResolve({ filter: NATIVE_LOADERS }, ({ path }) => native(`'${path}' loads a native module`));
      build.onLoad({ filter: /\.node$/ }, () => ({ errors: native('This is a native module').errors! }));
    },
  };
}

function findingOf({ text, location }: esbuild.Message): Finding {
  const missing = /^Could not resolve "[^./]/.test(text);
  const message = missing ? `${text}. If it is a package, install it in the project with npm.` : text;
  if (!location) return { message };
  const { file, line, lineText, length } = location;
  // esbuild counts bytes.
  const column = Buffer.from(lineText).toString('utf8', 0, location.column).length + 1;
  return { message, at: { file, line, column, length, lineText } };
}

/** Runs esbuild as every bundle and test needs it. Throws `BuildError`. */
export async function compile(
  project: Project,
  resolveHost: ResolveHost,
  options: esbuild.BuildOptions,
): Promise<{ files: esbuild.OutputFile[]; warnings: Finding[] }> {
  const tsconfig = join(project.root, 'tsconfig.json');
  try {
    const { outputFiles = [], warnings } = await esbuild.build({
      absWorkingDir: project.root,
      bundle: true,
      platform: 'node',
      target: 'node20.19',
      charset: 'utf8',
      keepNames: true,
      logLevel: 'silent',
      tsconfigRaw: JSON.stringify({
        extends: existsSync(tsconfig) ? tsconfig : undefined,
        compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false, alwaysStrict: true },
      }),
      plugins: [hostPlugin(resolveHost)],
      ...options,
    });
    return { files: outputFiles, warnings: warnings.map(findingOf) };
  } catch (error) {
    const { errors } = error as Partial<esbuild.BuildFailure>;
    throw errors ? new BuildError(project, errors.map(findingOf)) : error;
  }
}
