import { StateMachine } from '../../base/state-machine.js';
import type { Association } from '../transport/association.js';
import { ApplicationServer, type Member } from './application-server.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import type { DataScope } from './data.js';
import { Link, type LinkHost } from './link.js';
import type { Status } from './parameters.js';

type State = 'down' | 'inactive' | 'active' | 'closed';
type Events = Record<M3uaType, M3uaMessage> & { displaced: undefined };

const changed = (link: SgpLink): void => link.environment.onLinkState(link);
const ackUp = (link: SgpLink, request: M3uaMessage): void => link.acknowledgeUp(request);
const ackDown = (link: SgpLink): void => {
  link.tookLeave = true;
  link.send({ type: 'ASPDN_ACK' });
};
const ackActive = (link: SgpLink, request: M3uaMessage): void => link.acknowledgeActive(request);
const ackInactive = (link: SgpLink, { routingContext }: M3uaMessage): void =>
  link.send({ type: 'ASPIA_ACK', routingContext });

/** RFC 4666 §4.3.1: the remote ASP's state, as the SGP keeps it. */
const machine = new StateMachine<SgpLink, State, Events>({
  name: 'remote ASP',
  states: {
    down: {
      enter: changed,
      timer: 'aspUp',
      timeout: { run: (link) => link.association.close(`no ASPUP in ${link.environment.timers.aspUp} ms`) },
      on: { ASPUP: { to: 'inactive', run: ackUp }, ASPDN: { run: ackDown } },
    },
    inactive: {
      enter: changed,
      on: {
        ASPUP: { run: ackUp },
        ASPDN: { to: 'down', run: ackDown },
        ASPAC: { to: 'active', run: ackActive },
        ASPIA: { run: ackInactive },
      },
    },
    active: {
      enter: changed,
      on: {
        ASPUP: {
          to: 'inactive',
          // §4.3.4.1 asks for both.
          run(link, request) {
            ackUp(link, request);
            link.refuse('unexpectedMessage');
          },
        },
        ASPDN: { to: 'down', run: ackDown },
        ASPAC: { run: ackActive },
        ASPIA: { to: 'inactive', run: ackInactive },
        displaced: { to: 'inactive', run: (link) => link.notify('alternateAspActive') },
      },
    },
    closed: { enter: changed },
  },
  // An IPSP may tell us how it sees our side.
  always: { NTFY: {} },
});

/** A link on which the peer is the ASP. Routing context and network appearance go to it as they come from it. */
export class SgpLink extends Link implements Member {
  state: State = 'down';
  private readonly server: ApplicationServer;
  private aspIdentifier: number | undefined = undefined;

  /** @param shared the application server that it serves with others; with none, it has one of its own. */
  constructor(
    host: LinkHost,
    association: Association,
    private readonly shared: ApplicationServer | undefined,
  ) {
    super(host, association);
    this.server = shared ?? new ApplicationServer(host, undefined);
  }

  get obstacle(): string {
    return `waiting for ${this.state === 'down' ? 'ASPUP' : 'ASPAC'}${this.lastError ? `; ${this.lastError}` : ''}`;
  }

  start(): void {
    this.outbound.routingContext = this.environment.options.routingContext;
    machine.enter(this, 'down');
  }

  leave(): void {
    // Closing the association says it all.
  }

  acknowledgeUp({ aspIdentifier }: M3uaMessage): void {
    this.aspIdentifier = aspIdentifier;
    this.tookLeave = false;
    this.send({ type: 'ASPUP_ACK', aspIdentifier });
    this.startHeartbeat();
  }

  acknowledgeActive({ trafficMode, routingContext }: M3uaMessage): void {
    this.outbound.routingContext = routingContext?.[0];
    this.lastError = undefined;
    this.send({ type: 'ASPAC_ACK', trafficMode, routingContext });
  }

  notify(status: Status): void {
    const context = this.outbound.routingContext;
    const routingContext = context === undefined ? undefined : [context];
    // With `alternateAspActive`, an identifier would have to be the other ASP's.
    const aspIdentifier = status === 'alternateAspActive' ? undefined : this.aspIdentifier;
    this.send({ type: 'NTFY', status, aspIdentifier, routingContext });
  }

  displace(): void {
    machine.dispatch(this, 'displaced', undefined);
  }

  protected handle(type: M3uaType, message: M3uaMessage): boolean {
    if (!machine.allows(this, type)) return false;
    if ((type === 'ASPAC' || type === 'ASPIA') && this.refuses(message)) return true;
    machine.dispatch(this, type, message);
    this.server.update(this);
    return true;
  }

  protected admit(scope: DataScope): boolean {
    if (this.state !== 'active') return false;
    this.outbound.routingContext = scope.routingContext;
    this.outbound.networkAppearance = scope.networkAppearance;
    return true;
  }

  protected end(): void {
    machine.enter(this, 'closed');
    this.server.update(this);
    if (!this.shared) this.server.dissolve();
  }

  private refuses({ trafficMode, routingContext = [] }: M3uaMessage): boolean {
    const { options } = this.environment;
    const foreign = routingContext.filter((context) => context !== options.routingContext);
    const wrongMode =
      typeof trafficMode === 'number' || (trafficMode && trafficMode !== (options.trafficMode ?? trafficMode));
    if (foreign.length > 0) this.refuse('invalidRoutingContext', { routingContext: foreign.slice(0, 256) });
    else if (wrongMode) this.refuse('unsupportedTrafficMode');
    else return false;
    return true;
  }
}
