import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface CorpusRow {
  id: string;
  layer: string;
  hex: string;
  what: string;
  hint?: Record<string, string>;
  expect: Record<string, string[]>;
}

/** Call these inside `describeWith(['corpus'], …)`. */
export const corpusPath = (name: string) => join(process.env.TSLEE_CORPUS!, name);

export function corpusRows(layer: string): CorpusRow[] {
  const lines = readFileSync(corpusPath(`${layer}.jsonl`), 'utf8').split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
