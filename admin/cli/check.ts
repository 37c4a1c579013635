import { Node, readDescriptor } from '../node/node.js';
import type { DescriptorFlags } from './node-commands.js';

export async function check(file: string, { portOffset, set }: DescriptorFlags): Promise<void> {
  const options = { env: process.env, portOffset, stream: process.stderr, checkOnly: true };
  const node = await Node.create(await readDescriptor(file, set), options);
  process.stdout.write(`${JSON.stringify(node.descriptor.normalised, undefined, 2)}\n`);
}
