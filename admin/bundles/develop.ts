import { TsleeError } from '../../base/errors.js';
import { buildProject, type Built } from './build.js';
import { onEachSave } from './watch.js';

/** Builds and deploys a project now and after each save. Gives the function that stops it. */
export function develop(
  dir: string,
  deploy: (built: Built) => Promise<void>,
  report: (problem: unknown) => void,
): () => Promise<void> {
  let deployed: string | undefined;
  return onEachSave(dir, async () => {
    try {
      const built = await buildProject(dir);
      for (const warning of built.warnings) report(warning);
      if (built.bundle.digest === deployed) return report('The bundle is the same as the one deployed.');
      await deploy(built);
      deployed = built.bundle.digest;
    } catch (error) {
      report(error instanceof TsleeError ? error.message : error);
      report('Not deployed; the node keeps what it had. Save to try again.');
    }
  });
}
