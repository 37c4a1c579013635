import { createHash, randomBytes } from 'node:crypto';

export const newSecret = (): string => randomBytes(32).toString('hex');

/** Whether it is as long as one that the node makes, and so beyond guessing. */
export const isStrong = (secret: string): boolean => /^[0-9a-f]{64}$/.test(secret);

/** Secrets are kept and looked up by this alone, so the time taken says nothing of how near a guess came. */
export const digestOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');
