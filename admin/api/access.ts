import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError, messageOf } from '../../base/errors.js';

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
  if (!existsSync(file)) writeWhole(file, `${randomBytes(32).toString('hex')}\n`);
  else if (statSync(file).mode & 0o077) chmodSync(file, 0o600);
  return readToken(folder);
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Whether an Authorization header holds the token. The time taken says nothing of how near it came. */
export function bears(header: string | undefined, token: string): boolean {
  return timingSafeEqual(digest(/^Bearer +(\S+)$/i.exec(header ?? '')?.[1] ?? ''), digest(token));
}

export function writeAddress(folder: string, url: string): void {
  writeWhole(join(folder, ADDRESS_FILE), `${JSON.stringify({ url, pid: process.pid })}\n`);
}

export function removeAddress(folder: string): void {
  rmSync(join(folder, ADDRESS_FILE), { force: true });
}

/** The URL of the node that runs on a data folder. A node that was killed leaves its file, and counts as none. */
export function readAddress(folder: string): string | undefined {
  const file = join(folder, ADDRESS_FILE);
  try {
    const { url, pid } = JSON.parse(readFileSync(file, 'utf8')) as { url: string; pid: number };
    process.kill(pid, 0);
    return url;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EACCES') return undefined;
    throw new ConfigError(`${file}: permission denied. Run this as the user who runs the node, or give --url.`);
  }
}
