// Builds the services, or those named, into dist/bundles. tsc must have run, and has checked their types.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildProject, writeBundle } from '../dist/admin/bundles/build.js';
import { shippedFolder } from '../dist/admin/bundles/shipped.js';
import { TsleeError } from '../dist/base/errors.js';

const services = fileURLToPath(new URL('../services', import.meta.url));
const asked = process.argv.slice(2);
const names =
  asked.length > 0 ? asked : readdirSync(services).filter((name) => existsSync(join(services, name, 'index.ts')));

await Promise.all(
  names.map(async (name) => {
    try {
      const { bundle, text, warnings } = await buildProject(join(services, name), { checkTypes: false });
      for (const warning of warnings) console.error(warning);
      writeBundle(join(shippedFolder, `${bundle.descriptor.name}.tslee`), text);
    } catch (error) {
      console.error(error instanceof TsleeError ? error.message : error);
      process.exitCode = 1;
    }
  }),
);
