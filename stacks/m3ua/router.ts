import { UnavailableError } from '../../base/errors.js';
import type { MtpTransfer } from '../mtp/service.js';
import type { ApplicationServer } from './application-server.js';
import type { Core } from './hosts.js';
import { LoadShare, type ShareHost } from './load-share.js';
import { Member } from './member.js';
import { M3UA_TIMERS } from './options.js';
import { obstacles, type AsStatus } from './status.js';

export type DestinationState = 'available' | 'restricted' | 'unavailable';

export interface RouteEntry {
  readonly server: ApplicationServer;
  readonly dpc: number;
  readonly opc?: number;
  readonly si?: number;
}

export interface Route {
  readonly opc: number | undefined;
  readonly si: number | undefined;
  readonly servers: ApplicationServer[];
  readonly share: LoadShare;
}

export interface Destination {
  readonly dpc: number;
  /** The most specific first. */
  readonly routes: Route[];
  readonly servers: Set<ApplicationServer>;
  state: DestinationState;
  congestion: number;
}

export interface DestinationChange {
  readonly destination: Destination;
  readonly before: Pick<Destination, 'state' | 'congestion'>;
}

const breadth = ({ opc, si }: Route): number => (opc === undefined ? 2 : 0) + (si === undefined ? 1 : 0);

/** Chooses the ASP for each message, and knows how each destination stands. */
export class Router implements ShareHost {
  changeback: number = M3UA_TIMERS.changeback.default;
  destinations = new Map<number, Destination>();
  private routes = new Map<string, Route>();

  constructor(
    readonly core: Core,
    private readonly statusOf: (server: ApplicationServer) => AsStatus,
  ) {}

  /** Replaces the table, and gives the destinations that it has lost. Routes that stay keep each SLS where it is. */
  load(entries: readonly RouteEntry[]): DestinationChange[] {
    const [oldRoutes, old] = [this.routes, this.destinations];
    this.routes = new Map();
    this.destinations = new Map();
    for (const { server, dpc, opc, si } of entries) {
      let destination = this.destinations.get(dpc);
      if (!destination) {
        destination = { dpc, state: 'unavailable', congestion: 0, ...old.get(dpc), routes: [], servers: new Set() };
        this.destinations.set(dpc, destination);
      }
      const key = `${dpc}/${opc}/${si}`;
      let route = this.routes.get(key);
      if (!route) {
        route = { opc, si, servers: [], share: oldRoutes.get(key)?.share ?? new LoadShare(this) };
        this.routes.set(key, route);
        destination.routes.push(route);
      }
      if (!route.servers.includes(server)) route.servers.push(server);
      destination.servers.add(server);
    }
    for (const { routes } of this.destinations.values()) routes.sort((a, b) => breadth(a) - breadth(b));
    return [...old.values()]
      .filter(({ dpc }) => !this.destinations.has(dpc))
      .map((before) => ({ before, destination: { ...before, state: 'unavailable', congestion: 0 } }));
  }

  /** The route with exactly this key. */
  exact(dpc: number, opc: number | undefined, si: number | undefined): Route | undefined {
    return this.routes.get(`${dpc}/${opc}/${si}`);
  }

  /** The most specific route that fits. A broader one never stands in for it, since it leads to another user. */
  match({ dpc, opc, si }: MtpTransfer): Route | undefined {
    const destination = this.destinations.get(dpc);
    if (!destination) return undefined;
    for (const route of destination.routes) if ((route.opc ?? opc) === opc && (route.si ?? si) === si) return route;
    return undefined;
  }

  /** Whether any route to it has an active ASP. */
  isOpen(dpc: number): boolean {
    return this.destinations.get(dpc)?.routes.some(({ share }) => share.usable) ?? false;
  }

  /** Works out the carriers and the state of these destinations. */
  refresh(destinations: Iterable<Destination>): DestinationChange[] {
    const changes: DestinationChange[] = [];
    for (const destination of destinations) {
      const { dpc, routes, servers, state, congestion } = destination;
      const used = routes.flatMap((route) => this.refreshRoute(route, dpc)).map(({ troubles }) => troubles.get(dpc));
      const open = used.some((one) => one?.state !== 'restricted') || [...servers].some(({ pending }) => pending);
      destination.state = open ? 'available' : used.length > 0 ? 'restricted' : 'unavailable';
      destination.congestion = used.reduce((worst, one) => Math.max(worst, one?.congestion ?? 0), 0);
      if (destination.state !== state || destination.congestion !== congestion) {
        changes.push({ destination, before: { state, congestion } });
      }
    }
    return changes;
  }

  transfer(transfer: MtpTransfer): void {
    const { path, dpc } = transfer;
    const origin = path instanceof Member ? path.server : undefined;
    if (origin) {
      const member = path as Member;
      if (member.carries && member.reaches(dpc)) return (origin.broadcasts ? origin : member).transfer(transfer);
      if (origin.options.separate) return this.avoiding(member, transfer);
      if (unaffected(origin, dpc) && origin.share.send(transfer)) return;
    }
    const route = this.match(transfer);
    if (route?.share.send(transfer)) return;
    const waiting = origin?.pending ? origin : route?.servers.find(({ pending }) => pending);
    if (!waiting) throw this.noRoute(dpc, route?.servers);
    waiting.backlog.add(transfer, `'${waiting.options.name}' is pending`);
  }

  /** Sends on all that is held for changeback. */
  release(): void {
    for (const { share } of this.routes.values()) share.release();
  }

  noRoute(dpc: number, servers: Iterable<ApplicationServer> | undefined): UnavailableError {
    const none = this.destinations.has(dpc)
      ? 'none of its routes is for this originating point code and service indicator'
      : 'no association has it among its peer point codes, and no M3UA route leads there';
    return new UnavailableError(
      `No route to point code ${dpc}: ${servers ? obstacles(servers, this.statusOf) : none}.`,
    );
  }

  /** A reply to a connection that has gone must not reach the strangers on its listener. */
  private avoiding(gone: Member, transfer: MtpTransfer): void {
    const { dpc, sls } = transfer;
    const others = (this.match(transfer)?.servers ?? [])
      .filter(({ options }) => options.name !== gone.server.options.name)
      .flatMap((server) => server.carriersOf(server.active.filter((member) => member.reaches(dpc))));
    if (others.length === 0) {
      throw new UnavailableError(`The peer at ${gone.link.association.remote} is no longer active.`);
    }
    others[sls % others.length]!.transfer(transfer);
  }

  /** Gives the members that it will use: restricted ones only when there are no others. */
  private refreshRoute({ servers, share }: Route, dpc: number): Member[] {
    const all = servers.map(({ active }) => active.filter((member) => member.reaches(dpc)));
    const free = all.map((members) => members.filter(({ troubles }) => troubles.get(dpc)?.state !== 'restricted'));
    const chosen = free.some(({ length }) => length > 0) ? free : all;
    const groups = chosen.map((members, i) => servers[i]!.carriersOf(members)).filter(({ length }) => length > 0);
    share.update(groups, !servers.every(({ options }) => options.separate));
    return chosen.flat();
  }
}

function unaffected({ active }: ApplicationServer, dpc: number): boolean {
  return active.every((member) => member.reaches(dpc));
}
