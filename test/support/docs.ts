import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

export const docPage = (page: string) => readFileSync(join(projectRoot, 'docs', page), 'utf8');

/** The fenced block that follows `<!-- example: NAME -->` in a page of docs/. */
export function docExample(page: string, name: string): string {
  const block = new RegExp(`<!-- example: ${name} -->\\s+\`\`\`\\w*\\n([^]*?)\\n\`\`\``).exec(docPage(page));
  if (!block) throw new Error(`docs/${page} has no example named '${name}'`);
  return `${block[1]}\n`;
}

/** Runs TypeScript examples as one module, and gives its exports. `after` is more code for the same module. */
export async function importDocExample(page: string, names: string | string[], after = ''): Promise<any> {
  const folder = mkdtempSync(join(projectRoot, 'test', '.example-'));
  try {
    const file = join(folder, 'example.ts');
    writeFileSync(file, [...[names].flat().map((name) => docExample(page, name)), after].join('\n'));
    return await import(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
