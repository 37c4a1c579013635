import type { Fields } from './fields.js';
import type { Shape } from './shape.js';

export type EditMode = 'merge' | 'replace';

/**
 * The row that an operator's values make of a stored one, not yet checked. A secret that is left out or empty is
 * kept in either mode, since no operator was shown it.
 */
export function edited(shape: Shape, stored: Fields | undefined, values: Fields, mode: EditMode): Fields {
  const row: Fields = {};
  for (const { name, secret } of shape.fields) {
    const keep = secret ? values[name] === undefined : mode === 'merge' && !Object.hasOwn(values, name);
    const value = keep ? stored?.[name] : values[name];
    if (value !== undefined) row[name] = value;
  }
  return row;
}
