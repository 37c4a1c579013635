import { isAbsolute, join, relative } from 'node:path';
import { ConfigError } from '../../base/errors.js';
import type { Project } from './project.js';

const MOST_SHOWN = 50;
const CODE_WIDTH = 160;

/** Something wrong in a project's code. */
export interface Finding {
  readonly message: string;
  /** Lines and columns count from 1. */
  readonly at?: { file: string; line: number; column: number; length: number; lineText: string } | undefined;
}

/** `file:line:column: message`, with the code under it. */
export function describeFinding({ dir, root }: Project, { message, at }: Finding, kind: string = 'error'): string {
  if (!at) return `${dir}: ${kind}: ${message}`;
  const file = join(dir, isAbsolute(at.file) ? relative(root, at.file) : at.file);
  const from = at.column > CODE_WIDTH ? at.column - CODE_WIDTH / 2 : 0;
  const code = at.lineText
    .slice(from, from + CODE_WIDTH)
    .replaceAll('\t', ' ')
    .trimEnd();
  const indent = at.column - 1 - from;
  const marks = ' '.repeat(indent) + '~'.repeat(Math.max(1, Math.min(at.length, code.length - indent)));
  const gutter = ' '.repeat(String(at.line).length);
  return `${file}:${at.line}:${at.column}: ${kind}: ${message}\n  ${at.line} | ${code}\n  ${gutter} | ${marks}`;
}

/** A project that cannot be built. */
export class BuildError extends ConfigError {
  constructor(project: Project, findings: readonly Finding[]) {
    const shown = findings.slice(0, MOST_SHOWN).map((finding) => describeFinding(project, finding));
    const count = findings.length === 1 ? '1 error' : `${findings.length} errors`;
    const cut = findings.length > MOST_SHOWN ? `; the first ${MOST_SHOWN} are above` : '';
    super([...shown, `'${project.descriptor.name}' has ${count}${cut}.`].join('\n\n'));
  }
}
