import { ConfigError } from '../../base/errors.js';
import type { SccpUser } from './service.js';

export const MANAGEMENT_SSN = 1;

/** The local subsystems and their users. */
export class Subsystems {
  /** The running stack hears here of each subsystem that comes or goes. */
  onChange: ((ssn: number, allowed: boolean) => void) | undefined;
  /** Those that have ever been bound. One of them without a user has failed; any other is unequipped. */
  readonly equipped = new Set<number>();
  private readonly users = new Array<SccpUser | undefined>(256).fill(undefined);

  bind(ssn: number, user: SccpUser): () => void {
    if (!Number.isInteger(ssn) || ssn <= MANAGEMENT_SSN || ssn > 255) {
      throw new ConfigError(`Subsystem ${ssn} cannot be used. Choose a number from 2 to 255.`);
    }
    if (this.users[ssn]) throw new ConfigError(`Subsystem ${ssn} is taken. Give each adaptor numbers of its own.`);
    this.users[ssn] = user;
    this.equipped.add(ssn);
    this.onChange?.(ssn, true);
    return () => {
      if (this.users[ssn] !== user) return;
      this.users[ssn] = undefined;
      this.onChange?.(ssn, false);
    };
  }

  userOf(ssn: number): SccpUser | undefined {
    return this.users[ssn];
  }
}
