// Bundles the web console into dist/console, from where the node serves it.
import { copyFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const source = 'admin/console/web';

await build({
  entryPoints: [`${source}/main.tsx`, `${source}/styles/main.css`],
  entryNames: '[name]',
  outdir: 'dist/console',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  legalComments: 'eof',
  logLevel: 'warning',
});
for (const file of ['index.html', 'icon.svg']) copyFileSync(`${source}/${file}`, `dist/console/${file}`);
