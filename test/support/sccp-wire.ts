import { ConfigError, LimitError, UnavailableError } from '../../base/errors.js';
import type { SccpAddress, SccpProvider, SccpUser, Unitdata } from '../../stacks/sccp/service.js';

export type Side = 'a' | 'b';
export type Passed = Unitdata & { from: Side };

/** One end of an `SccpWire`. */
export class SccpEnd implements SccpProvider {
  /** What inbound messages bear as their `path`. */
  path: object = {};
  /** While false, `send` finds no route. */
  up = true;
  unsegmented = 255;
  /** The most data that `send` takes. */
  longest = 3952;
  readonly users = new Map<number, SccpUser>();

  constructor(
    private readonly wire: SccpWire,
    readonly side: Side,
    readonly pointCode: number,
  ) {}

  bind(ssn: number, user: SccpUser): () => void {
    if (this.users.has(ssn)) throw new ConfigError(`The subsystem ${ssn} is taken.`);
    this.users.set(ssn, user);
    return () => void this.users.delete(ssn);
  }

  localAddress(ssn: number): SccpAddress {
    return { routeOn: 'ssn', pointCode: this.pointCode, ssn };
  }

  maxUnsegmented(): number {
    return this.unsegmented;
  }

  send(message: Unitdata): void {
    if (!this.up) throw new UnavailableError('No route.');
    if (message.data.length > this.longest) throw new LimitError('Too long.');
    this.wire.carry({ ...message, data: Buffer.from(message.data), from: this.side });
  }

  /** Sends raw bytes to a subsystem of the other end, as a scripted peer would. */
  inject(data: Buffer, ssn = 8, overrides: Partial<Unitdata> = {}): void {
    this.send({
      called: this.wire.opposite(this.side).localAddress(ssn),
      calling: this.localAddress(ssn),
      data,
      inSequence: true,
      sls: 0,
      returnOnError: false,
      remotePointCode: undefined,
      path: undefined,
      ...overrides,
    });
  }
}

/**
 * Two SCCP providers back to back: `a` has point code 1 and `b` has 2. Messages wait for `flush`, unless `immediate`.
 * A receive buffer is overwritten after its delivery, so a view that was kept shows up as garbage.
 */
export class SccpWire {
  readonly a = new SccpEnd(this, 'a', 1);
  readonly b = new SccpEnd(this, 'b', 2);
  /** Everything sent, in order. */
  readonly passed: Passed[] = [];
  private readonly waiting: Passed[] = [];

  constructor(public immediate = false) {}

  opposite(side: Side): SccpEnd {
    return side === 'a' ? this.b : this.a;
  }

  carry(message: Passed): void {
    this.passed.push(message);
    if (this.immediate) this.deliver(message);
    else this.waiting.push(message);
  }

  /** Delivers what waits, and what that causes, until the wire is quiet. */
  flush(): void {
    for (let message = this.waiting.shift(); message; message = this.waiting.shift()) this.deliver(message);
  }

  /** Loses what waits. */
  drop(): void {
    this.waiting.length = 0;
  }

  /** Returns what waits to its senders, as N-NOTICE. */
  bounce(returnCause: number): void {
    for (const { from, called, calling, data } of this.waiting.splice(0)) {
      this[from].users.get(calling.ssn!)?.onNotice({ called, calling, data, returnCause });
    }
  }

  private deliver({ from, ...message }: Passed): void {
    const end = this.opposite(from);
    const data = Buffer.from(message.data);
    const user = end.users.get(message.called.ssn!);
    user?.onUnitdata({ ...message, data, remotePointCode: this[from].pointCode, path: end.path });
    data.fill(0xee);
  }
}
