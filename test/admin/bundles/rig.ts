import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from '@jest/globals';

export const scratch = mkdtempSync(join(tmpdir(), 'tslee-projects-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** An entry file whose line 8 is the handler's signature. */
export const sbb = ({ top = '', parameters = '_dialled: UssdDialled, session: UssdSession', body = '' } = {}) =>
  `import { OnEvent, Sbb } from 'tslee';
import { UssdDialled, type UssdSession } from 'tslee/map';
${top}

@Sbb('hello')
export class HelloSbb {
  @OnEvent(UssdDialled, { initial: true })
  async onDialled(${parameters}): Promise<void> {
    ${body}
  }
}
`;

/** A project outside the checkout, with nothing installed. */
export function project(files: Record<string, string | Buffer> = {}): string {
  const dir = mkdtempSync(join(scratch, 'p'));
  for (const [file, text] of Object.entries({ 'bundle.yaml': 'name: hello\n', 'src/index.ts': sbb(), ...files })) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  return dir;
}
