import { fork } from 'node:child_process';
import { once } from 'node:events';
import { ConfigError } from '../../base/errors.js';
import type { ClientFlags } from '../cli/api-client.js';
import { EXIT } from '../cli/exit-codes.js';
import type { ProgramMaker } from '../cli/shell-command.js';
import { runLine } from './run-line.js';

/** Sent as a message, since other users can see a process's arguments. */
interface Job {
  readonly flags: ClientFlags;
  readonly words: readonly string[];
}

/** Runs a typed command in a process of its own, so that Ctrl-C ends it whatever it is doing. Gives its exit code. */
export async function runInChild(job: Job): Promise<number> {
  const child = fork(new URL('../cli/main.js', import.meta.url), ['shell', '--child']);
  // The terminal signals the child too. One that does not heed it goes at the second.
  let interrupts = 0;
  const onInterrupt = (): unknown => ++interrupts > 1 && child.kill('SIGKILL');
  process.on('SIGINT', onInterrupt);
  try {
    child.once('message', () => child.send(job, () => undefined));
    const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
    return interrupts > 0 || signal === 'SIGINT' ? EXIT.interrupted : (code ?? EXIT.failed);
  } finally {
    process.off('SIGINT', onInterrupt);
  }
}

/** The other side of `runInChild`. */
export async function serveAsChild(makeProgram: ProgramMaker): Promise<number> {
  if (!process.send) throw new ConfigError('--child is for the shell itself.');
  process.send('ready');
  const [{ flags, words }] = (await once(process, 'message')) as [Job];
  // A command that follows a log must not outlive a shell that was killed.
  process.once('disconnect', () => process.exit(EXIT.failed)).channel?.unref();
  return runLine({ flags, makeProgram }, words);
}
