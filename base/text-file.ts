import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConfigError, LimitError, messageOf, NotFoundError } from './errors.js';

const STEP_LENGTH = 256 * 1024;

function unreadable(name: string, what: string): ConfigError {
  return new ConfigError(`${name}: ${what}. Save it as UTF-8 text.`);
}

function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  // With no byte-order mark, the zero halves of ASCII characters and line ends give the order away.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 4096);
  sample.forEach((byte, at) => byte === 0 && zeros[at % 2]!++);
  const [even, odd] = zeros as [number, number];
  if (even + odd < sample.length / 16) return undefined;
  return odd > even * 4 ? 'le' : even > odd * 4 ? 'be' : undefined;
}

/** Windows-1252's characters at 0x80 to 0x9F, which some releases of Node decode as Latin-1's controls. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeAs(bytes: Buffer, name: string, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(bytes);
    if (decoder.encoding !== 'windows-1252') return text;
    return text.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]!);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_NOT_SUPPORTED') {
      throw unreadable(name, `the file is not in ${encoding}`);
    }
    throw new ConfigError(`'${encoding}' is not a known encoding. Try one such as windows-1252, koi8-r or shift_jis.`);
  }
}

/** A file that is not Unicode, and whose code page no one named. */
export class CodePageError extends ConfigError {}

function decode(bytes: Buffer, name: string, encoding: string | undefined): string {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') throw unreadable(name, 'the file is in UTF-32');
  if (start === '504b0304') throw unreadable(name, 'the file is a zip archive or an office document');
  if (start.startsWith('1f8b')) throw unreadable(name, 'the file is compressed with gzip');
  const order = utf16Order(bytes);
  if (order) {
    if (bytes.length % 2 !== 0) throw unreadable(name, 'the file is in UTF-16, but its last character is cut short');
    return (order === 'le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  }
  if (encoding !== undefined && !start.startsWith('efbbbf')) return decodeAs(bytes, name, encoding);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Nothing in a file says which code page it is in, and a wrong guess would garble what subscribers read.
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  const what = 'this line is not UTF-8; the file may be in a code page such as Windows-1252';
  throw new CodePageError(unreadable(`${name}:${line}`, what).message);
}

function bareText(bytes: Buffer, name: string, encoding: string | undefined): string {
  let text = decode(bytes, name, encoding).replace(/^\uFEFF+/, '');
  // DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\0')) throw unreadable(name, 'the file holds NUL characters, so it is not text');
  return text;
}

const withLineFeeds = (text: string): string => text.split(/\r\n?/).join('\n');

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark and with `\n` line ends. `name` is for errors. */
export function decodeText(bytes: Buffer, name: string): string {
  return withLineFeeds(bareText(bytes, name, undefined));
}

/** `decodeText` in steps, between which the event loop runs. `encoding` is for a file that does not mark its own. */
export async function decodeLargeText(bytes: Buffer, name: string, encoding?: string): Promise<string> {
  const text = bareText(bytes, name, encoding);
  if (!text.includes('\r')) return text;
  const parts: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    await nextTurn();
    end = start + STEP_LENGTH;
    if (text[end] === '\n') end++;
    parts.push(withLineFeeds(text.slice(start, end)));
  }
  return parts.join('');
}

/** Reads a file or a pipe with `decodeText`, and gives up as soon as it passes `maxBytes`. */
export async function readTextFile(path: string, maxBytes: number): Promise<string> {
  return decodeText(await readBytes(path, maxBytes), path);
}

/** Reads a file or a pipe, or `source` under that name, and gives up as soon as it passes `maxBytes`. */
export async function readBytes(path: string, maxBytes: number, source?: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of source ?? (createReadStream(path) as AsyncIterable<Buffer>)) {
      chunks.push(chunk);
      if ((size += chunk.length) > maxBytes) break;
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new NotFoundError(`${path}: there is no such file.`);
    if (code === 'EISDIR') throw new ConfigError(`${path}: this is a folder. Name a file in it.`);
    throw new ConfigError(`${path}: cannot be read (${messageOf(error)}).`, { cause: error });
  }
  if (size > maxBytes) throw new LimitError(`${path}: the file is larger than the limit of ${maxBytes} bytes.`);
  return Buffer.concat(chunks);
}
