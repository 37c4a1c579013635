import { ApplicationServer } from './application-server.js';
import type { M3uaMessage } from './codec.js';
import type { Link } from './link.js';
import type { Member } from './member.js';
import { M3UA_LIMITS } from './options.js';
import { DEREGISTRATION_STATUSES, REGISTRATION_STATUSES } from './parameters.js';
import type { RouteEntry, Router } from './router.js';

type Key = NonNullable<M3uaMessage['routingKeys']>[number];
type Refusal = (typeof REGISTRATION_STATUSES)[number];
type Selector = Omit<RouteEntry, 'server'>;

export interface RegistrarHost {
  readonly router: Router;
  /** Every application server, registered ones included. */
  servers(): ApplicationServer[];
  /** The registered routes have changed. */
  reload(): void;
}

/** Routing key management (RFC 4666 §4.4), at the end that is asked. */
export class Registrar {
  /** The application servers that keys have made, and their routes. */
  readonly keys = new Map<ApplicationServer, readonly Selector[]>();

  constructor(private readonly host: RegistrarHost) {}

  routes(): RouteEntry[] {
    return [...this.keys].flatMap(([server, selectors]) => selectors.map((selector) => ({ ...selector, server })));
  }

  /** Forgets the keys that no ASP holds or is awaited for, and gives their servers. */
  sweep(): ApplicationServer[] {
    const spent = [...this.keys.keys()].filter(({ members, pending }) => members.size === 0 && !pending);
    for (const server of spent) this.keys.delete(server);
    return spent;
  }

  onRequest(link: Link, { type, routingKeys, routingContext }: M3uaMessage): void {
    if ((type === 'REG_REQ' ? routingKeys! : routingContext!).length > M3UA_LIMITS.listEntries) {
      return link.refuse('invalidParameterValue');
    }
    if (type === 'DEREG_REQ') {
      const deregistrationResults = routingContext!.map((context) => ({
        routingContext: [context],
        deregistrationStatus: DEREGISTRATION_STATUSES.indexOf(this.deregister(link, context)),
      }));
      return link.send({ type: 'DEREG_RSP', deregistrationResults });
    }
    const before = new Set(link.members);
    const registrationResults = routingKeys!.map((key) => {
      const [status, member] = this.register(link, key);
      return {
        localRoutingKeyId: key.localRoutingKeyId ?? 0,
        registrationStatus: REGISTRATION_STATUSES.indexOf(status),
        routingContext: [member?.peerContext ?? 0],
      };
    });
    link.send({ type: 'REG_RSP', registrationResults });
    for (const member of link.members) if (!before.has(member)) member.setRemote('inactive');
  }

  private register(link: Link, key: Key): [Refusal, Member?] {
    const selectors = selectorsOf(link, key);
    if (typeof selectors === 'string') return [selectors];
    const routes = selectors.map(({ dpc, opc, si }) => this.host.router.exact(dpc, opc, si));
    const mine = link.members.find(({ server }) => routes.every((route) => route?.servers.includes(server)));
    // Registered keys never overlap, so only one can be the same as this.
    const same = routes[0]?.servers.find(
      (server) =>
        this.keys.get(server)?.length === routes.length && routes.every((one) => one?.servers.includes(server)),
    );
    const known = mine?.server ?? same;
    const [asked] = key.routingContext ?? [];
    if (!known) {
      if (routes.some(Boolean)) return ['cannotSupportUniqueRouting'];
      if (asked !== undefined && this.contexts().has(asked)) return ['changeRefused'];
      const total = [...this.keys.values()].reduce((sum, { length }) => sum + length, selectors.length);
      if (this.keys.size >= M3UA_LIMITS.registeredKeys || total > M3UA_LIMITS.registeredRoutes)
        return ['insufficientResources'];
      return ['registered', this.create(link, key, selectors)];
    }
    const { trafficMode = key.trafficMode, networkAppearance = key.networkAppearance, routingContext } = known.options;
    if (trafficMode !== (key.trafficMode ?? trafficMode)) return ['unsupportedTrafficMode'];
    if (networkAppearance !== (key.networkAppearance ?? networkAppearance)) return ['invalidNetworkAppearance'];
    if (routingContext === undefined) return ['notProvisioned'];
    if (routingContext !== (asked ?? routingContext)) return ['changeRefused'];
    if (!mine) return ['registered', link.join(known)];
    return [known.registered ? 'alreadyRegistered' : 'registered', mine];
  }

  private create(link: Link, key: Key, selectors: readonly Selector[]): Member {
    const taken = this.contexts();
    let routingContext = key.routingContext?.[0] ?? 1;
    while (taken.has(routingContext)) routingContext++;
    const options = {
      name: `registered-${routingContext}`,
      role: 'sgp',
      gateway: true,
      routingContext,
      networkAppearance: key.networkAppearance,
      trafficMode: typeof key.trafficMode === 'string' ? key.trafficMode : undefined,
      asps: [],
      timers: link.environment.timers,
    } as const;
    const server = new ApplicationServer(this.host.router, options, true);
    const member = link.join(server);
    this.keys.set(server, selectors);
    this.host.reload();
    return member;
  }

  private deregister(link: Link, context: number): (typeof DEREGISTRATION_STATUSES)[number] {
    const member = link.members.find(({ peerContext }) => peerContext === context);
    if (!member) return this.contexts().has(context) ? 'notRegistered' : 'invalidRoutingContext';
    if (!member.server.registered) return 'permissionDenied';
    if (member.remote === 'active') return 'aspActive';
    link.part(member);
    return 'deregistered';
  }

  private contexts(): Set<number | undefined> {
    return new Set(this.host.servers().map(({ options }) => options.routingContext));
  }
}

/** The routes that a key stands for, in a fixed order, or why it cannot be had. */
function selectorsOf(link: Link, key: Key): Selector[] | Refusal {
  const { destinationPointCode: destination, originatingPointCodes = [], serviceIndicators = [] } = key;
  if (key.localRoutingKeyId === undefined || !destination) return 'invalidRoutingKey';
  if (destination.mask !== 0) return 'invalidDpc';
  if (!link.environment.options.registration?.pointCodes.includes(destination.pointCode)) return 'permissionDenied';
  if (key.unknown || originatingPointCodes.some(({ mask }) => mask !== 0)) return 'unsupportedParameter';
  if (typeof key.trafficMode === 'number') return 'unsupportedTrafficMode';
  if (serviceIndicators.some((si) => si > 15)) return 'invalidRoutingKey';
  if (originatingPointCodes.length > M3UA_LIMITS.keyEntries) return 'insufficientResources';
  const orAny = (values: number[]): (number | undefined)[] =>
    values.length > 0 ? [...new Set(values)].sort((a, b) => a - b) : [undefined];
  // Some peers count the padding in the list's length, and 0 is no user part.
  const sis = orAny(serviceIndicators.filter((si) => si !== 0));
  return orAny(originatingPointCodes.map(({ pointCode }) => pointCode)).flatMap((opc) =>
    sis.map((si) => ({ dpc: destination.pointCode, opc, si })),
  );
}
