import { createHash } from 'node:crypto';
import { z } from 'zod';
import { ConfigError, LimitError } from '../../base/errors.js';
import { bundleSchema, type BundleDescriptor } from './descriptor.js';

export const BUNDLE_FORMAT = 1;
export const BUNDLE_EXTENSION = '.tslee';
export const MAX_BUNDLE_BYTES = 32 * 1024 * 1024;

export interface BundleContent {
  readonly descriptor: BundleDescriptor;
  /** The host's modules that the code requires, such as `tslee/map`. */
  readonly imports: readonly string[];
  /** CommonJS. */
  readonly code: string;
  /** A source map of version 3, as JSON. */
  readonly sourceMap: string;
}

export interface Bundle extends BundleContent {
  readonly format: number;
  /** The SHA-256 of the content, in hex. It shows damage; it does not show who made the file. */
  readonly digest: string;
}

const MAGIC = 'tslee-bundle ';
const HEADER = /^tslee-bundle 1 sha256:([\da-f]{64}) (\d{1,10})\r?\n/;
const AGAIN = "Copy it again, or build it again with 'tslee build'.";

const contentSchema = z.object({
  descriptor: bundleSchema,
  imports: z.array(z.string()),
  code: z.string(),
  sourceMap: z.string(),
});

const digestOf = (body: string): string => createHash('sha256').update(body).digest('hex');

function checkSize(text: string, source: string): void {
  if (Buffer.byteLength(text) <= MAX_BUNDLE_BYTES) return;
  throw new LimitError(
    `${source}: the bundle is larger than the limit of ${MAX_BUNDLE_BYTES} bytes. Keep large data in a profile table.`,
  );
}

/** A bundle's file: a line with the format, the digest and the length, then a line of JSON. */
export function formatBundle({ descriptor, imports, code, sourceMap }: BundleContent): string {
  const body = JSON.stringify({ descriptor, imports, code, sourceMap });
  const text = `${MAGIC}${BUNDLE_FORMAT} sha256:${digestOf(body)} ${Buffer.byteLength(body)}\n${body}\n`;
  checkSize(text, descriptor.name);
  return text;
}

/** Reads and verifies a bundle's file, running none of it. `source` names it in errors. */
export function parseBundle(text: string, source: string = 'bundle'): Bundle {
  const refuse = (why: string): never => {
    throw new ConfigError(`${source}: ${why}`);
  };
  const truncated = (): never => refuse(`the file is cut short. ${AGAIN}`);
  const altered = (): never => refuse(`the file was altered after it was built. ${AGAIN}`);

  checkSize(text, source);
  text = text.replace(/^\uFEFF/, '');
  if (text === '') refuse(`the file is empty. ${AGAIN}`);
  if (MAGIC.startsWith(text)) truncated();
  const format = Number(/^tslee-bundle (\d{1,9})\b/.exec(text)?.[1] ?? 0);
  if (format === 0) refuse("this is not a tslee bundle. 'tslee build DIR' makes one, named NAME.tslee.");
  if (format > BUNDLE_FORMAT) {
    refuse(
      `the bundle has format ${format}, and this tslee reads up to ${BUNDLE_FORMAT}. ` +
        'Upgrade tslee, or build the bundle with this version.',
    );
  }
  const header = HEADER.exec(text) ?? (text.includes('\n') ? altered() : truncated());
  const digest = header[1]!;
  const rest = text.slice(header[0].length);
  const body = rest.trimEnd();
  if (digestOf(body) !== digest) {
    if (Buffer.byteLength(body) < Number(header[2]) && !rest.endsWith('\n')) truncated();
    altered();
  }
  try {
    return { format, digest, ...contentSchema.parse(JSON.parse(body)) };
  } catch {
    return refuse("its content is not what 'tslee build' writes. Build it again.");
  }
}
