import { SourceMap, type SourceMapPayload } from 'node:module';
import type { Bundle } from './format.js';

/** Where one bundle's code came from. */
export class Origin {
  private map: SourceMap | undefined;

  constructor(
    /** The name under which the code is compiled. */
    readonly filename: string,
    private readonly name: string,
    private readonly sourceMap: string,
  ) {}

  place(line: number, column: number): string | undefined {
    this.map ??= new SourceMap(JSON.parse(this.sourceMap) as SourceMapPayload);
    const entry = this.map.findEntry(line - 1, column - 1);
    if (!('originalSource' in entry) || !entry.originalSource || entry.generatedLine !== line - 1) return undefined;
    return `bundle:${this.name}/${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  }
}

// The code itself holds its origin, so an error thrown after the unloading is still placed.
const origins = new Map<string, WeakRef<Origin>>();
const collected = new FinalizationRegistry<string>((filename) => {
  if (!origins.get(filename)?.deref()) origins.delete(filename);
});

const COMPILED_PLACE = /(bundle:[\w-]+\/[\da-f]{12}\.js):(\d+):(\d+)/g;

function mapStack(stack: string): string {
  return stack.replace(COMPILED_PLACE, (whole, filename: string, line: string, column: string) => {
    try {
      return origins.get(filename)?.deref()?.place(Number(line), Number(column)) ?? whole;
    } catch {
      return whole;
    }
  });
}

let hooked = false;

// Node's own source-map support does not reach code from `vm`.
function hookStackTraces(): void {
  if (hooked) return;
  hooked = true;
  const previous = Error.prepareStackTrace?.bind(Error);
  Error.prepareStackTrace = (error, sites): unknown => {
    const stack: unknown = previous
      ? previous(error, sites)
      : [Error.prototype.toString.call(error), ...(sites as unknown[]).map(String)].join('\n    at ');
    return typeof stack === 'string' ? mapStack(stack) : stack;
  };
}

/** Has stack traces point into a bundle's sources for as long as the result is held. */
export function originOf({ descriptor, digest, sourceMap }: Bundle): Origin {
  hookStackTraces();
  const filename = `bundle:${descriptor.name}/${digest.slice(0, 12)}.js`;
  let origin = origins.get(filename)?.deref();
  if (!origin) {
    origin = new Origin(filename, descriptor.name, sourceMap);
    origins.set(filename, new WeakRef(origin));
    collected.register(origin, filename);
  }
  return origin;
}

/** The name of the innermost bundle in the stack of an error or of its causes. Never throws. */
export function bundleOf(thrown: unknown): string | undefined {
  try {
    let error = thrown as Partial<Error> | undefined;
    for (let depth = 0; error && depth < 8; depth++, error = error.cause as Partial<Error> | undefined) {
      const name = /^ +at (?:.*[ (])?bundle:([\w-]+)\//m.exec(error.stack ?? '')?.[1];
      if (name) return name;
    }
  } catch {
    // A service can throw anything.
  }
  return undefined;
}
