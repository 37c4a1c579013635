import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors.js';
import type { Bundle } from '../../container/bundles/format.js';
import type { Problem } from '../descriptor/problem.js';
import { packageRoot } from './own-package.js';

const LONGEST_MS = 30_000;

/** Why the bundle cannot be loaded, or else what in its descriptor does not fit its code. */
export type Verdict = { readonly failure: string } | { readonly problems: readonly Problem[] };

/** Loads a bundle once, on a thread of its own, so that a timer or socket that its code opens goes with the thread. */
export class Trial {
  private readonly worker: Worker;
  private readonly ended: Promise<Verdict>;

  constructor(bundle: Bundle) {
    const file = join(packageRoot, 'dist/admin/bundles/trial-worker.js');
    this.worker = new Worker(file, { workerData: bundle, execArgv: [], stdout: true, stderr: true });
    this.ended = new Promise((resolve) => {
      this.worker
        .once('message', resolve)
        .on('error', (error) => resolve({ failure: `The bundle failed as it was loaded: ${messageOf(error)}` }))
        .once('exit', () => resolve({ failure: 'The bundle ended the process as it was loaded.' }));
    });
  }

  verdict(): Promise<Verdict> {
    const failure = `The bundle did not load within ${LONGEST_MS / 1000} s. Move slow work out of its top level.`;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, LONGEST_MS, { failure });
      void this.ended.then(resolve).finally(() => clearTimeout(timer));
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
