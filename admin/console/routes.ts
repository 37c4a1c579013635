import { readFile } from 'node:fs/promises';
import { route, type Route } from '../api/route.js';

/** What scripts/build-console.js makes, by the path at which it is served. */
const FILES = [
  ['/', 'index.html', 'text/html; charset=utf-8'],
  ['/console/main.js', 'main.js', 'text/javascript; charset=utf-8'],
  ['/console/main.css', 'main.css', 'text/css; charset=utf-8'],
  ['/console/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

export const consoleRoutes: readonly Route[] = FILES.map(([path, file, contentType]) =>
  route({
    method: 'GET',
    path,
    root: true,
    access: 'open',
    role: 'viewer',
    summary: `Give the console's ${file}`,
    reply: 'stream',
    handle: async () => ({ contentType, chunks: [await readFile(new URL(`../../console/${file}`, import.meta.url))] }),
  }),
);
