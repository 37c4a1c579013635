import { LimitError } from '../../base/errors.js';
import { decodeText } from '../../base/text-file.js';
import { parseHex } from '../decoding/hex.js';
import { answerLines, MAX_LINE_CHARACTERS, parseJson, type Direction } from '../decoding/jsonl.js';
import { decodeMessage, encodeMessage, layerNamed } from '../../stacks/decoding/messages.js';
import { outline } from '../decoding/outline.js';
import type { CodecFlags } from './codec.js';

async function argumentOrInput(argument: string | undefined): Promise<string> {
  if (argument !== undefined && argument !== '-') return argument;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > MAX_LINE_CHARACTERS)
      throw new LimitError('The input is too long for one message. Use --jsonl for many.');
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), 'the input');
}

export async function decode(name: string, hex: string[], { json, app, acn }: CodecFlags): Promise<void> {
  const layer = layerNamed(name);
  const text = await argumentOrInput(hex.length > 0 ? hex.join(' ') : undefined);
  const value = decodeMessage(layer, parseHex(text), { app, acn });
  process.stdout.write(json ? `${JSON.stringify(value, null, 2)}\n` : outline(layer.name, value));
}

export async function encode(name: string, json: string | undefined): Promise<void> {
  const layer = layerNamed(name);
  process.stdout.write(`${encodeMessage(layer, parseJson(await argumentOrInput(json))).toString('hex')}\n`);
}

export async function stream(direction: Direction): Promise<void> {
  for await (const answers of answerLines(direction, process.stdin)) {
    // Waiting for each write holds the input back to a slow reader's pace, and tells when the reader has gone.
    if (await new Promise((resolve) => process.stdout.write(answers, resolve))) return;
  }
}
