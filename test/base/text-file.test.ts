import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { decodeText, readTextFile } from '../../base/text-file.js';

const text = 'node: demo\ntext: Solde é € Баланс 😀\n';
const utf16 = (content: string) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE', utf16(`\uFEFF${text}`)],
  ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16LE with no BOM', utf16(text)],
  ['UTF-16BE with no BOM', utf16(text).swap16()],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
  ['a closing Ctrl-Z', Buffer.from(`${text}\x1a`)],
])('%s gives the clean text', (_, bytes) => {
  expect(decodeText(bytes, 'f')).toBe(text);
});

test.each([
  [Buffer.from('a\r\nSolde é\r\n', 'latin1'), /^f:2: this line is not UTF-8/],
  [Buffer.from('fffe000061000000', 'hex'), /UTF-32/],
  [Buffer.from('PK\x03\x04rest'), /zip archive/],
  [utf16('\uFEFFabc').subarray(0, 7), /cut short/],
  [Buffer.alloc(64), /not text/],
])('what is not Unicode text is refused by its cause (%#)', (bytes, message) => {
  expect(() => decodeText(bytes, 'f')).toThrow(message);
});

test('a file is read up to its limit, and a wrong path is explained', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tslee-'));
  try {
    const file = join(folder, 'a');
    writeFileSync(file, '12345');
    expect(await readTextFile(file, 5)).toBe('12345');
    await expect(readTextFile(file, 4)).rejects.toThrow('larger than the limit of 4 bytes');
    await expect(readTextFile(folder, 5)).rejects.toThrow('this is a folder');
    await expect(readTextFile(join(folder, 'b'), 5)).rejects.toThrow('no such file');
  } finally {
    rmSync(folder, { recursive: true });
  }
});
