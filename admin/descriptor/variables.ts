/** What `${…}` references read. */
export interface Variables {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly portOffset: number;
}

export interface Expansion {
  readonly text: string;
  /** What was read from the environment: each value, with its variable's name. */
  readonly used: readonly (readonly [value: string, name: string])[];
  readonly faults: readonly string[];
}

const REFERENCE = /\$\$\{|\$\{((?:\$\{offset:\d+\}|[^{}])*)(\}?)/g;
const FORMS = 'Write ${NAME}, ${NAME:-default} or ${offset:PORT}; $${ gives a plain ${.';

/** Replaces the references in one value. What a variable holds is never expanded again. */
export function expand(written: string, variables: Variables): Expansion {
  const used: [string, string][] = [];
  const faults: string[] = [];
  const fail = (fault: string): string => (faults.push(fault), '');
  const replace = (_match: string, body: string | undefined, closed: string): string => {
    if (body === undefined) return '${';
    if (!closed) return fail(`A \${ is not closed. ${FORMS}`);
    const port = /^offset:(\d+)$/.exec(body)?.[1];
    if (port) {
      const moved = Number(port) + variables.portOffset;
      return moved <= 65535 ? String(moved) : fail(`Port ${port} plus the port offset is past 65535.`);
    }
    const [, name, fallback] = /^([A-Za-z_]\w*)(?::-(.*))?$/s.exec(body) ?? [];
    if (name === undefined) return fail(`This \${…} is not a reference. ${FORMS}`);
    const value = Object.hasOwn(variables.env, name) ? variables.env[name] : undefined;
    if (!value && fallback !== undefined) return fallback.replace(REFERENCE, replace);
    if (value === undefined) {
      return fail(`The environment variable ${name} is not set. Set it, or give a default: \${${name}:-default}.`);
    }
    used.push([value, name]);
    return value;
  };
  return { text: written.replace(REFERENCE, replace), used, faults };
}

/** The text that `expand` turns back into `text`. */
export function escapeReferences(text: string): string {
  return text.replaceAll('${', () => '$${');
}
