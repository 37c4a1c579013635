import { apiPath } from '../cli/api-client.js';
import { lineOf } from './words.js';

/** Gives a route's reply, or undefined if the node does not give one soon. */
export type LookUp = (path: string) => Promise<unknown>;

type Source = readonly [path: string, field: string];

const ADAPTORS: Source = ['/adaptors', 'name'];
const SERVICES: Source = ['/services', 'name'];

/** By the first word of a command, and the name of its argument; or by a flag alone. */
const SOURCES: Record<string, (first: string) => Source | undefined> = {
  'adaptor name': () => ADAPTORS,
  'adaptor type': () => ['/adaptor-types', 'type'],
  'adaptor words': (name) => [apiPath`/adaptors/${name}/commands`, 'name'],
  'service name': () => SERVICES,
  'service words': (name) => [apiPath`/services/${name}/commands`, 'name'],
  'undeploy name': () => SERVICES,
  'rollback name': () => SERVICES,
  'profile table': () => ['/profiles', 'name'],
  'token name': () => ['/tokens', 'name'],
  'trace trace': () => ['/traces', 'id'],
  'trace value': (kind) => (kind === 'adaptor' ? ADAPTORS : kind === 'service' ? SERVICES : undefined),
  'alarm source': () => ['/alarms', 'source'],
  '--adaptor': () => ADAPTORS,
  '--service': () => SERVICES,
  '--to': (name) => [apiPath`/services/${name}/versions`, 'version'],
};

/** The names that the node has for an argument or a flag of `command`, after the arguments `given`. */
export async function liveNames(lookUp: LookUp, command: string[], slot: string, given: string[]): Promise<string[]> {
  const source = SOURCES[slot.startsWith('-') ? slot : `${command[0]} ${slot}`]?.(given[0] ?? '');
  if (!source || (command.at(-1) === 'create' && slot === 'name')) return [];
  const [path, field] = source;
  const rows = await lookUp(path);
  const names = Array.isArray(rows) ? rows.map((row: Record<string, unknown>) => String(row[field])) : [];
  if (slot !== 'words') return names;
  // A declared command's name may have several words, and they are completed one by one.
  const typed = given.slice(1);
  return names
    .map((name) => name.split(' '))
    .flatMap((words) => (typed.every((word, at) => word === words[at]) ? (words[typed.length] ?? []) : []));
}

/** What may follow `words` in a line that the node declares. */
export async function declaredWords(lookUp: LookUp, words: readonly string[]): Promise<string[]> {
  const reply = await lookUp(apiPath`/shell/completions?line=${lineOf(words)}`);
  return Array.isArray(reply) ? reply.map(String) : [];
}
