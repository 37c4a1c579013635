import { watch, type FSWatcher } from 'node:fs';
import { isIgnored, isTest, sourceFolders } from './sources.js';

/** An editor's save is several changes, and "save all" is several saves. */
const QUIET_MS = 150;
/** Any other file, such as a log or a node's store kept in the project, would set off builds without end. */
const SOURCE = /\.([cm]?[jt]s|json|ya?ml|txt)$|^[^.]+$/;

/**
 * Runs `task` now and after each change to a project's sources, one run at a time. `task` must not reject. Gives the
 * function that stops it, which waits for a run under way.
 */
export function onEachSave(root: string, task: () => Promise<void>): () => Promise<void> {
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  let running = Promise.resolve();
  let waiting = false;
  let stopped = false;

  const changed = (_event: string, name: string | null): void => {
    if (name !== null && (isIgnored(name) || isTest(name) || !SOURCE.test(name))) return;
    clearTimeout(timer);
    timer = setTimeout(run, QUIET_MS);
  };
  // A recursive watch would take in node_modules, and on Linux loses a file that an editor replaces.
  const watchFolders = (): void => {
    const old = watchers;
    watchers = [...sourceFolders(root)].flatMap(([folder]) => {
      try {
        return watch(folder, changed).on('error', () => changed('', null));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
        console.error(`${folder}: changes here will be missed (${(error as Error).message}).`);
        return [];
      }
    });
    for (const watcher of old) watcher.close();
  };
  const run = (): void => {
    if (waiting) return;
    waiting = true;
    running = running.then(async () => {
      waiting = false;
      if (stopped) return;
      watchFolders();
      await task();
    });
  };

  run();
  return async () => {
    stopped = true;
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
    await running;
  };
}
