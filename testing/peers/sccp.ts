import { defineAdaptor, z, type AdaptorType } from '../../container/index.js';
import { SIMULATOR } from '../../simulator/defaults.js';
import type { SccpAddress, SccpProvider, SccpUser, Unitdata } from '../../stacks/sccp/service.js';
import { Subsystems } from '../../stacks/sccp/subsystems.js';

/** Q.713 §3.12. */
const UNEQUIPPED_USER = 4;
/** What a UDT carries at most. */
export const UNSEGMENTED = 255;

class End implements SccpProvider {
  private readonly subsystems = new Subsystems();

  constructor(
    private readonly pointCode: number,
    /** Undefined when there is nobody at the other end. */
    private readonly opposite: (from: End) => End | undefined,
    private readonly divert?: (message: Unitdata) => SccpUser | undefined,
  ) {}

  bind(ssn: number, user: SccpUser): () => void {
    return this.subsystems.bind(ssn, user);
  }

  localAddress(ssn: number): SccpAddress {
    return { routeOn: 'ssn', pointCode: this.pointCode, ssn };
  }

  maxUnsegmented(): number {
    return UNSEGMENTED;
  }

  send(sent: Unitdata): void {
    const message = { ...sent, data: Buffer.from(sent.data), remotePointCode: this.pointCode };
    // Never inside the sender's call, as on a real link.
    void Promise.resolve().then(() => {
      const end = this.opposite(this);
      const user =
        end && (this.divert?.({ ...sent, data: message.data }) ?? end.subsystems.userOf(message.called.ssn ?? 0));
      if (user) user.onUnitdata(message);
      else if (end && message.returnOnError) {
        this.subsystems.userOf(message.calling.ssn ?? 0)?.onNotice({ ...message, returnCause: UNEQUIPPED_USER });
      }
    });
  }
}

/**
 * The node's SCCP and the network's, back to back in memory, for every peer above TCAP.
 * @internal
 */
export class SccpWire {
  private node: End | undefined;
  private readonly far: End = new End(SIMULATOR.pointCode, () => this.node);
  readonly network: SccpProvider = this.far;

  /** Gives another taker for a message from the node, if there is one. */
  divert: ((message: Unitdata) => SccpUser | undefined) | undefined;

  /** Stands in for the `ss7` type. */
  readonly adaptor: AdaptorType = defineAdaptor({
    type: 'ss7',
    config: z.looseObject({}),
    create: () => {
      const end = (this.node ??= new End(
        SIMULATOR.nodePointCode,
        (from) => (from === this.node ? this.far : undefined),
        (message) => this.divert?.(message),
      ));
      return { activate: () => undefined, deactivate: () => undefined, link: () => end };
    },
  });

  sendToNode(message: Unitdata, fromPointCode: number): void {
    new End(fromPointCode, () => this.node).send(message);
  }

  cut(): void {
    this.node = undefined;
  }
}
