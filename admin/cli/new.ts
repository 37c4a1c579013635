import { createProject } from '../bundles/scaffold.js';

const forShell = (word: string): string => (/^[\w./:\\-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export function create(dir: string): void {
  const name = createProject(dir);
  const folder = forShell(dir);
  console.log(`Made the service '${name}' in ${dir}. It answers *200#; its code is in src/index.ts. Next:`);
  console.log(`  tslee test ${folder}\n  tslee deploy ${folder}\n  tslee sim dial '*200#'`);
}
