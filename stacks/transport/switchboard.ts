import { UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { formatAddress, type Acceptor, type Association, type AssociationUser } from './association.js';
import type { Endpoint, HostAndPort, Path } from './association.js';
import { canonicalHost, resolveHosts } from './hosts.js';

const NOBODY: AssociationUser = { onMessage: () => undefined, onClose: () => undefined };

/** One peer's share of a listener. It holds one association at a time. */
class Line implements Endpoint {
  readonly address: string;
  host: string;
  private accept: Acceptor | undefined;
  private association: Association | undefined;

  constructor(
    private readonly board: Switchboard,
    readonly peer: HostAndPort,
  ) {
    this.address = formatAddress(peer);
    this.host = peer.host;
  }

  get problem(): string | undefined {
    return this.board.listening ? undefined : `the server '${this.board.name}' is stopped`;
  }

  get paths(): readonly Path[] | undefined {
    return this.association?.paths;
  }

  async start(accept: Acceptor): Promise<void> {
    this.accept = accept;
    const [host] = await resolveHosts([this.peer.host]).catch((cause: unknown) => {
      throw new UnavailableError(`Cannot look up the peer '${this.peer.host}'. Give its IP address.`, { cause });
    });
    this.host = host!;
    if (this.accept === accept) this.board.lines.add(this);
  }

  stop(): Promise<void> {
    this.accept = undefined;
    this.board.lines.delete(this);
    this.association?.close('stopped');
    return Promise.resolve();
  }

  take(association: Association): AssociationUser {
    // A peer that connects again has lost the earlier connection, though we may not have noticed.
    this.association?.close('the peer connected again');
    this.association = association;
    const user = this.accept!(association);
    return {
      onMessage: user.onMessage.bind(user),
      onClose: (reason) => {
        if (this.association === association) this.association = undefined;
        user.onClose(reason);
      },
    };
  }
}

/** Hands each connection that a listener accepts to the started line that names its peer, and closes the rest. */
export class Switchboard {
  readonly lines = new Set<Line>();
  listening = false;

  constructor(
    readonly name: string,
    private readonly log: Log,
  ) {}

  /** Port 0 takes any port that no other line names. */
  line(peer: HostAndPort): Endpoint {
    return new Line(this, peer);
  }

  async start(listener: Endpoint): Promise<void> {
    await listener.start((association) => this.route(association));
    this.listening = true;
  }

  stop(listener: Endpoint): Promise<void> {
    this.listening = false;
    return listener.stop();
  }

  private route(association: Association): AssociationUser {
    const { hosts, port } = association.peer!;
    const lines = [...this.lines];
    const named = hosts.map(canonicalHost).flatMap((host) => lines.filter((line) => line.host === host));
    const line = named.find(({ peer }) => peer.port === port) ?? named.find(({ peer }) => peer.port === 0);
    if (line) return line.take(association);
    this.log.warn({ remote: association.remote }, 'refused a connection: no started association names this peer');
    association.close('unknown peer');
    return NOBODY;
  }
}
