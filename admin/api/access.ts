import { chmodSync, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError, messageOf } from '../../base/errors.js';
import { newSecret } from '../access/secret.js';

const TOKEN_FILE = 'admin-token';
const ADDRESS_FILE = 'admin-address';
const TOKEN = /^[\w.~+/=-]{16,512}$/;

/** So that a crash or a reader never finds half of it. */
function writeWhole(file: string, text: string): void {
  try {
    writeFileSync(`${file}.part`, text, { mode: 0o600, flush: true });
    renameSync(`${file}.part`, file);
  } catch (cause) {
    throw new ConfigError(`${file}: cannot be written (${messageOf(cause)}).`, { cause });
  }
}

export function readToken(folder: string): string {
  const file = join(folder, TOKEN_FILE);
  let token: string;
  try {
    token = readFileSync(file, 'utf8').trim();
  } catch (cause) {
    throw new ConfigError(`${file}: cannot be read (${messageOf(cause)}). Run this as the user who runs the node.`);
  }
  if (TOKEN.test(token)) return token;
  throw new ConfigError(`${file}: this is not a token. Remove the file, and the node makes a new one when it starts.`);
}

/** The data folder's token, made if there is none. */
export function ensureToken(folder: string): string {
  const file = join(folder, TOKEN_FILE);
  if (!existsSync(file)) writeWhole(file, `${newSecret()}\n`);
  else if (statSync(file).mode & 0o077) chmodSync(file, 0o600);
  return readToken(folder);
}

export function replaceToken(folder: string): string {
  const file = join(folder, TOKEN_FILE);
  const token = newSecret();
  try {
    writeWhole(file, `${token}\n`);
  } catch (error) {
    // A full disk has no room for a second file, but lets the first be written over.
    try {
      writeFileSync(file, `${token}\n`.padEnd(statSync(file).size), { flag: 'r+', flush: true });
    } catch {
      throw error;
    }
  }
  return token;
}

export const tokenWrittenAt = (folder: string): Date => statSync(join(folder, TOKEN_FILE)).mtime;

/** How a program on this machine reaches a node. */
export interface NodeAddress {
  readonly url: string;
  /** Its TLS certificate, as PEM. */
  readonly certificate?: string;
}

export function writeAddress(folder: string, { url, certificate }: NodeAddress): void {
  writeWhole(join(folder, ADDRESS_FILE), `${JSON.stringify({ url, pid: process.pid, certificate })}\n`);
}

export function removeAddress(folder: string): void {
  rmSync(join(folder, ADDRESS_FILE), { force: true });
}

/** The address of the node that runs on a data folder. A node that was killed leaves its file, and counts as none. */
export function readAddress(folder: string): NodeAddress | undefined {
  const file = join(folder, ADDRESS_FILE);
  try {
    const { pid, ...address } = JSON.parse(readFileSync(file, 'utf8')) as NodeAddress & { pid: number };
    process.kill(pid, 0);
    return address;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EACCES') return undefined;
    throw new ConfigError(`${file}: permission denied. Run this as the user who runs the node, or give --url.`);
  }
}
