import { createInterface, type CompleterResult, type Interface } from 'node:readline';
import { SHELL_LIMITS } from './limits.js';

/** The terminal, a line at a time. Between two reads it belongs to the command that runs. */
export class Prompt {
  private readonly readline: Interface;
  /** Lines that were pasted together. */
  private readonly waiting: string[] = [];
  private wake = (): void => undefined;
  private closed = false;

  constructor(prompt: string, history: string[], complete: (line: string) => Promise<CompleterResult>) {
    this.readline = createInterface({
      input: process.stdin,
      output: process.stdout.isTTY ? process.stdout : process.stderr,
      prompt,
      history,
      historySize: SHELL_LIMITS.historyLines,
      completer: (line: string, done: (error: null, result: CompleterResult) => void) =>
        void complete(line).then((result) => this.closed || done(null, result)),
    });
    this.readline.on('line', (line) => (this.waiting.push(line), this.wake()));
    this.readline.on('close', () => ((this.closed = true), this.wake()));
    this.readline.on('SIGINT', () => {
      this.readline.write(null, { ctrl: true, name: 'e' });
      this.readline.write(null, { ctrl: true, name: 'u' });
      process.stderr.write('^C\n');
      this.readline.prompt();
    });
    // Readline stays paused after Ctrl-Z and fg, and the process would end.
    this.readline.on('SIGCONT', () => this.readline.prompt(true));
  }

  /** Undefined after Ctrl-D. */
  async read(): Promise<string | undefined> {
    if (this.waiting.length === 0 && !this.closed) {
      process.stdin.setRawMode(true);
      this.readline.prompt(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    if (!this.closed) this.readline.pause();
    process.stdin.setRawMode(false);
    return this.waiting.shift();
  }

  dropPasted(): void {
    this.waiting.length = 0;
  }

  close(): void {
    this.readline.close();
  }
}
