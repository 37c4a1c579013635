import { appendFileSync, chmodSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { SHELL_LIMITS } from './limits.js';

export function historyFile(env: NodeJS.ProcessEnv): string {
  return env['TSLEE_HISTORY'] ?? join(env['XDG_STATE_HOME'] || join(homedir(), '.local/state'), 'tslee/history');
}

/** Lines of earlier runs. Each is appended by itself, so that shells side by side lose none. */
export class History {
  /** An empty `file` keeps nothing. */
  constructor(private file: string) {}

  /** Newest first. */
  load(): string[] {
    let lines: string[] = [];
    this.attempt(() => {
      mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
      if (existsSync(this.file) && !statSync(this.file).isFile()) throw new Error('it is not a file');
      appendFileSync(this.file, '', { mode: 0o600 });
      chmodSync(this.file, 0o600);
      const all = readFileSync(this.file, 'utf8').split('\n').filter(Boolean);
      lines = all.slice(-SHELL_LIMITS.historyLines);
      if (lines.length < all.length) writeFileSync(this.file, `${lines.join('\n')}\n`);
    });
    return lines.filter((line, at) => line !== lines[at - 1]).reverse();
  }

  add(line: string): void {
    this.attempt(() => appendFileSync(this.file, `${line}\n`, { mode: 0o600 }));
  }

  private attempt(work: () => void): void {
    try {
      if (this.file) work();
    } catch (error) {
      console.error(`History is not kept in ${this.file}: ${messageOf(error)}. TSLEE_HISTORY can name another file.`);
      this.file = '';
    }
  }
}
