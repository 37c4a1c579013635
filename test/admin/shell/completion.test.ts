import { expect, test } from '@jest/globals';
import { Command } from 'commander';
import * as adaptors from '../../../admin/cli/adaptor-commands.js';
import * as profiles from '../../../admin/cli/profile.js';
import * as traces from '../../../admin/cli/trace-commands.js';
import { shellTree } from '../../../admin/shell/commands.js';
import { complete } from '../../../admin/shell/completion.js';

const replies: Record<string, unknown[]> = {
  '/adaptors/ss7/commands': [{ name: 'link up' }, { name: 'link down' }, { name: 'routes' }],
  '/shell/completions?line=': ['sccp', 'sctp'],
  '/shell/completions?line=sccp%20rule': ['create', 'show'],
  '/profiles': [{ name: 'subscribers' }, { name: 'old routes' }],
  '/traces': [{ id: 't1' }],
};

async function makeProgram() {
  const program = new Command('tslee');
  for (const module of [adaptors, profiles, traces]) module.register(program);
  return program;
}

test.each([
  ['adaptor run ss7 ', ['link', 'routes']],
  ['adaptor run ss7 link ', ['down', 'up']],
  ['adaptor run ss7 routes ', []],
  ['profile list --limit 5 s', ['subscribers ']],
  ['profile list o', ['old\\ routes ']],
  ['profile list "o', ['"old routes" ']],
  ['profile export x --format cs', ['csv ']],
  ['trace show ', ['t1 ']],
  ['adaptor list --', ['--help', '--json']],
  ['adaptor show ', []],
  ['bogus ', []],
  ['sc', ['sccp', 'sctp']],
  ['sccp rule c', ['create ']],
  ['help sccp rule ', ['create', 'show']],
])('%s', async (line, expected) => {
  const [found] = await complete(await shellTree(makeProgram), line, async (path) => replies[path]);
  expect(found).toEqual(expected);
});
