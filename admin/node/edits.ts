import type { LogLevel } from '../../container/facilities/tracer.js';
import { withSettings } from '../descriptor/overrides.js';
import { valueAt, type Plain, type PlainMap } from '../descriptor/plain.js';
import { unmask } from '../descriptor/unmask.js';
import { mapAt } from './configuration.js';
import type { Entry } from './plan.js';

/** What is left out stays as it is, and null brings back the default. */
export interface Edit {
  /** Takes the place of the whole configuration. */
  readonly config?: Readonly<Record<string, unknown>> | undefined;
  /** `KEY=VALUE`s within the configuration, applied after `config`. */
  readonly set?: readonly string[] | undefined;
  readonly logLevel?: LogLevel | null | undefined;
  readonly priority?: number | null | undefined;
  readonly links?: Readonly<Record<string, string | null>> | undefined;
  readonly tracers?: Readonly<Record<string, LogLevel | null>> | undefined;
}

function patch(target: PlainMap, changes: Readonly<Record<string, Plain | undefined>>): void {
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) delete target[key];
    else if (value !== undefined) target[key] = value;
  }
}

/** Edits a draft's entry. `current` is that entry as it is in force, and `defaults` is its bundle's configuration. */
export function applyEdit(target: PlainMap, edit: Edit, current: Entry | undefined, defaults?: Plain): void {
  const { config, set = [], logLevel, priority, links, tracers } = edit;
  if (config || set.length > 0) {
    const written = valueAt(current?.written, ['config']);
    const base = config ? unmask(config as PlainMap, written, current?.normalised['config']) : mapAt(target, 'config');
    target['config'] = withSettings(base as PlainMap, set, defaults ?? written);
  }
  patch(target, { logLevel, priority });
  if (links) patch(mapAt(target, 'links'), links);
  if (tracers) patch(mapAt(target, 'tracers'), tracers);
}
