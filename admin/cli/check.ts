import { dirname } from 'node:path';
import { withOverrides } from '../descriptor/overrides.js';
import { checkNode, readDescriptor } from '../node/check-node.js';
import type { DescriptorFlags } from './node-commands.js';

export async function check(file: string, { portOffset, set }: DescriptorFlags): Promise<void> {
  const options = { env: process.env, portOffset, stream: process.stderr, checkOnly: true, folder: dirname(file) };
  const node = await checkNode(withOverrides(await readDescriptor(file), set ?? []), options);
  process.stdout.write(`${JSON.stringify(node.descriptor.normalised, undefined, 2)}\n`);
}
