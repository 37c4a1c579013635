import { ConfigError } from '../../base/errors.js';
import { decodeText, readBytes } from '../../base/text-file.js';
import { EXIT } from '../cli/exit-codes.js';
import type { ProgramMaker, ShellFlags } from '../cli/shell-command.js';
import { serveAsChild } from './child.js';
import { SHELL_LIMITS } from './limits.js';
import { runScript } from './script.js';

async function scriptOf(file: string | undefined, lines: string[] | undefined): Promise<[name: string, text: string]> {
  if (lines && file !== undefined)
    throw new ConfigError('Give a file or -c, not both. Put quotes around the line of -c.');
  if (lines) return ['-c', lines.join('\n')];
  const piped = file === undefined || file === '-';
  const name = piped ? 'standard input' : file;
  return [name, decodeText(await readBytes(name, SHELL_LIMITS.scriptBytes, piped ? process.stdin : undefined), name)];
}

export async function shell(file: string | undefined, given: ShellFlags, makeProgram: ProgramMaker): Promise<void> {
  const { command, keepGoing = false, child, ...flags } = given;
  const session = { flags, makeProgram };
  if (child) {
    process.exitCode = await serveAsChild(makeProgram);
  } else if (file === undefined && !command && process.stdin.isTTY) {
    await (await import('./interactive.js')).interact(session);
    // A look-up that the node never answered must not hold the process.
    process.exit(EXIT.ok);
  } else {
    // A command that takes Ctrl-C for its own end must not let the script go on.
    process.once('SIGINT', () => process.exit(EXIT.interrupted));
    process.exitCode = await runScript(session, ...(await scriptOf(file, command)), keepGoing);
  }
}
