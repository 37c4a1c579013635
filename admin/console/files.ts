import { readFile } from 'node:fs/promises';

/** What scripts/build-console.js makes, by the path at which it is served. */
export const CONSOLE_FILES = [
  { path: '/', file: 'index.html', contentType: 'text/html; charset=utf-8' },
  { path: '/console/main.js', file: 'main.js', contentType: 'text/javascript; charset=utf-8' },
  { path: '/console/main.css', file: 'main.css', contentType: 'text/css; charset=utf-8' },
  { path: '/console/icon.svg', file: 'icon.svg', contentType: 'image/svg+xml' },
] as const;

export function readConsoleFile(file: string): Promise<Buffer> {
  return readFile(new URL(`../../console/${file}`, import.meta.url));
}
