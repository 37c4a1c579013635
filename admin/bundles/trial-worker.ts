import { parentPort, workerData } from 'node:worker_threads';
import type { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Bundle } from '../../container/bundles/format.js';
import { loadBundle } from '../../container/bundles/load.js';
import { conform } from '../descriptor/conform.js';
import { valueAt, type Path, type Plain } from '../descriptor/plain.js';
import type { Problem } from '../descriptor/problem.js';
import { Secrets } from '../descriptor/secrets.js';
import { hostModules } from './host-modules.js';
import type { Verdict } from './trial.js';

/** What is missing or refers to a variable is the node's to supply, so only what is written out is judged. */
function configProblems(config: object, schema: z.ZodType, under: Path): Problem[] {
  const { problems } = conform(config as Plain, schema, { env: {}, portOffset: 0, secrets: new Secrets() });
  return problems
    .filter(({ path, atKey }) => {
      const written = valueAt(config as Plain, path);
      if (written === undefined || path.length === 0) return false;
      return atKey || !JSON.stringify(written).includes('${');
    })
    .map((problem) => ({ ...problem, path: [...under, ...problem.path] }));
}

async function judge(bundle: Bundle): Promise<Verdict> {
  const { definition } = await loadBundle(bundle, hostModules);
  const problems = configProblems(bundle.descriptor.config, definition.config, ['config']);
  for (const [name, { type, config }] of Object.entries(bundle.descriptor.adaptors)) {
    const schema = definition.adaptors.find((each) => each.type === type)?.config;
    if (schema) {
      problems.push(...configProblems(config, schema, ['adaptors', name, 'config']));
    } else {
      const types = definition.adaptors.map((each) => each.type);
      const advice = types.length > 0 ? suggest(type, types) : 'Export it from the entry file.';
      const message = `The bundle exports no adaptor type '${type}'. ${advice}`;
      problems.push({ path: ['adaptors', name, 'type'], message });
    }
  }
  return { problems };
}

parentPort!.postMessage(await judge(workerData as Bundle).catch((error) => ({ failure: messageOf(error) })));
