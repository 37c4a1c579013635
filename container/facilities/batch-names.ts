import { ConfigError } from '../../base/errors.js';

/** @internal */
export function checkStoredName(what: string, name: string): void {
  if (typeof name === 'string' && /^[\w.-]{1,64}$/.test(name)) return;
  throw new ConfigError(`'${name}' cannot name ${what}. Use up to 64 letters, digits, dots, dashes and underscores.`);
}
