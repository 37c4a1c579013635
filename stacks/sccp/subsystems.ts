import { ConfigError } from '../../base/errors.js';
import type { SccpUser } from './service.js';

export const MANAGEMENT_SSN = 1;

/** The local subsystems and their users. */
export class Subsystems {
  private readonly users = new Array<SccpUser | undefined>(256).fill(undefined);

  bind(ssn: number, user: SccpUser): () => void {
    if (!Number.isInteger(ssn) || ssn <= MANAGEMENT_SSN || ssn > 255) {
      throw new ConfigError(`Subsystem ${ssn} cannot be used. Choose a number from 2 to 255.`);
    }
    if (this.users[ssn]) throw new ConfigError(`Subsystem ${ssn} is taken. Give each adaptor numbers of its own.`);
    this.users[ssn] = user;
    return () => {
      if (this.users[ssn] === user) this.users[ssn] = undefined;
    };
  }

  userOf(ssn: number): SccpUser | undefined {
    return this.users[ssn];
  }
}
