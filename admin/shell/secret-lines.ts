import { apiPath } from '../cli/api-client.js';
import { isMap } from '../descriptor/plain.js';
import { MASK } from '../descriptor/secrets.js';
import type { LookUp } from './live-names.js';
import { scan } from './words.js';

const SECRET_NAME = /passw|passphrase|pwd|secret|token|credential|authorization|api-?key|private-?key|^pin$/i;
const URL_WITH_PASSWORD = /:\/\/[^\s/]*@/;
/** As a pasted token looks. Digests look so too, and are no loss. */
const LONG_WORD = /[\w-]{40}/;

/** The keys that a schema calls secret, or that hold the mask, anywhere in a reply. */
function secretKeys(value: unknown, key = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => secretKeys(item, key));
  if (!isMap(value)) return value === MASK ? [key] : [];
  const wrapper = (name: string): boolean => /^(items|additionalProperties|(any|one|all)Of)$/.test(name);
  const within = Object.entries(value).flatMap(([name, item]) => secretKeys(item, wrapper(name) ? key : name));
  return value['secret'] === true ? [key, ...within] : within;
}

/** The routes that tell which of a command's keys are secret. */
function routesFor([first, verb, name]: string[]): string[] {
  if (first === 'profile') return ['/profiles'];
  if (verb === 'run' && name) return [apiPath`/${first!}s/${name}/commands`];
  return first === 'adaptor' ? ['/adaptor-types', '/adaptors'] : ['/services'];
}

/** Whether a line may be written to a file. In doubt, it may not. */
export async function fitToKeep(line: string, succeeded: boolean, lookUp: LookUp): Promise<boolean> {
  if (/^\s/.test(line) || URL_WITH_PASSWORD.test(line) || LONG_WORD.test(line)) return false;
  const words = scan(line).words.filter((word, at) => at > 0 || word !== 'tslee');
  if (words.some((word) => word.startsWith('--') && SECRET_NAME.test(word.split('=')[0]!))) return false;
  // A reference names a secret, and does not hold it.
  const settings = words.filter((word) => /[={]/.test(word) && !/^[^={]*=(\$\{\w+\})?$/.test(word));
  // A mistyped key is in no schema, but its value is no less secret.
  if (!succeeded && (settings.length > 0 || words[1] === 'run')) return false;
  if (settings.length === 0 && words[1] !== 'run') return true;
  const keys = [...settings, ...words.filter((word) => word.startsWith('--'))].flatMap((word) =>
    word.split(/[^\w-]+|^--/),
  );
  if (keys.some((key) => SECRET_NAME.test(key))) return false;
  const replies = await Promise.all(routesFor(words).map(lookUp));
  const secret = new Set(secretKeys(replies));
  return !replies.includes(undefined) && !keys.some((key) => secret.has(key));
}
