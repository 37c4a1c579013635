/** What JSON can hold. A descriptor is kept in this form, with its `${…}` references unexpanded. */
export type Plain = string | number | boolean | null | Plain[] | PlainMap;
export type PlainMap = { [key: string]: Plain };

/** Keys and list indexes, from the top of a descriptor down. */
export type Path = readonly (string | number)[];

export function isMap(value: unknown): value is PlainMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(root: Plain | undefined, path: Path): Plain | undefined {
  let value = root;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as PlainMap)[key];
  }
  return value;
}

/** Such as `services.gateway.config.rules[0].code`. */
export function pathText(path: Path): string {
  const step = (key: string | number, index: number): string => {
    if (typeof key === 'number') return `[${key}]`;
    return /^[\w$-]+$/.test(key) ? `${index > 0 ? '.' : ''}${key}` : `[${JSON.stringify(key)}]`;
  };
  return path.map(step).join('');
}
