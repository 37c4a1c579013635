/** Lines of `tslee shell` that are not tslee's own, such as those of the product that an adaptor replaces. */
export interface ShellLines<Config = unknown> {
  /** The first words that it takes, in lower case. One may be several words, such as `smsc mproc`. */
  readonly starts: readonly string[];
  /** A sentence that says how a line names one entity of several. */
  readonly choosing: string;
  /** Called when a line, its help or its completion is first wanted. */
  load(): Promise<ShellHandler<Config>>;
}

/** Reads the lines that a `ShellLines` takes. */
export interface ShellHandler<Config = unknown> {
  readonly usage: readonly ShellUsage[];
  /** Checks what the words alone can show. Throws `ConfigError` if they are wrong. */
  parse(words: readonly string[]): ShellLine<Config>;
  /** What may follow `words`. The names of commands come from `usage`, and need not be given. */
  complete?(words: readonly string[], configs: ReadonlyMap<string, Config>): readonly string[];
}

/** What `help` says of one command. */
export interface ShellUsage {
  /** Its words, such as `sccp rule create`. */
  readonly name: string;
  /** Other words for it, which `help` and completion leave out. */
  readonly aliases: readonly string[];
  /**
   * `reads` needs a viewer, and the others an admin. Neighbouring `edits` are applied as one change, so they must look
   * for what earlier lines did in `written`, not in `config` or `live`.
   */
  readonly effect: 'reads' | 'changes' | 'edits';
  readonly arguments: string;
  readonly summary: string;
  /** Each argument, and what it takes. */
  readonly details: readonly (readonly [argument: string, meaning: string])[];
}

/** One line, ready to run. */
export interface ShellLine<Config = unknown> {
  /** The entity that it names. With none, the only one is meant, and a change makes one if there is none. */
  readonly target?: string | undefined;
  readonly effect: ShellUsage['effect'];
  /** If it throws, nothing is changed. */
  run(target: ShellTarget<Config>): ShellOutput;
}

/** The entity that a line is for. */
export interface ShellTarget<Config = unknown> {
  readonly name: string;
  /** A copy of its configuration as written, `${…}` references and all. A change edits it, and the node applies it. */
  readonly written: Record<string, unknown>;
  /** Its configuration in force. */
  readonly config: Config;
  /** What its type's `create` gave, unless it is inactive. */
  readonly live: unknown;
}

/** What a line prints: `rows` as a table, and then `text`. */
export interface ShellOutput {
  readonly text?: string | undefined;
  readonly rows?: readonly Readonly<Record<string, string | number | boolean | undefined>>[] | undefined;
}
