import { UnavailableError } from '../../base/errors.js';
import type { SccpAddress, SccpProvider, SccpUser, Unitdata } from '../../stacks/sccp/service.js';
import type { SccpStack } from '../../stacks/sccp/stack.js';
import { Subsystems } from '../../stacks/sccp/subsystems.js';

/** The one provider that an entity's users hold, while each activation brings a new stack. Bindings outlast them. */
export class SccpLink implements SccpProvider {
  readonly subsystems = new Subsystems();
  /** The latest activation's. Once stopped it still knows our addresses, and has no routes. */
  stack: SccpStack | undefined;

  constructor(private readonly entity: string) {}

  bind(ssn: number, user: SccpUser): () => void {
    return this.subsystems.bind(ssn, user);
  }

  localAddress(ssn: number): SccpAddress {
    return this.current().localAddress(ssn);
  }

  send(message: Unitdata): void {
    this.current().send(message);
  }

  maxUnsegmented(called: SccpAddress, calling: SccpAddress): number {
    return this.current().maxUnsegmented(called, calling);
  }

  private current(): SccpStack {
    if (!this.stack) throw new UnavailableError(`The adaptor '${this.entity}' is not active. Activate it first.`);
    return this.stack;
  }
}
