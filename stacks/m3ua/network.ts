import { UnavailableError } from '../../base/errors.js';
import type { MtpStatus, MtpTransfer, MtpUser } from '../mtp/service.js';
import type { ApplicationServer } from './application-server.js';
import type { M3uaMessage, M3uaType } from './codec.js';
import { MAX_USER_DATA } from './data.js';
import type { Link } from './link.js';
import type { Member, Trouble } from './member.js';
import { M3UA_LIMITS } from './options.js';
import type { Destination, DestinationChange, Router } from './router.js';

const REPORTS = { available: 'DAVA', restricted: 'DRST', unavailable: 'DUNA' } as const;
const CAUSES = ['unknown', 'unequipped', 'inaccessible'] as const;
/** An ASP hears of the same undeliverable traffic once in this time, as with T8 of Q.704. */
const COMPLAINT_MS = 1000;
const PER_MESSAGE = 256;

type Affected = NonNullable<M3uaMessage['affectedPointCodes']>;

export interface NetworkHost {
  readonly router: Router;
  readonly users: ReadonlyMap<number, MtpUser>;
  /** Our own point codes. */
  readonly local: ReadonlySet<number>;
  /** The application servers for which we are the gateway. */
  readonly gateways: readonly ApplicationServer[];
  reroute(destinations: Iterable<Destination>): void;
}

/** Signalling network management (RFC 4666 §4.5), and a gateway's relay. */
export class Network {
  constructor(private readonly host: NetworkHost) {}

  onMessage(link: Link, type: M3uaType, message: M3uaMessage): void {
    const { routingContext, networkAppearance } = message;
    const { counters } = link.environment;
    if ((type === 'DAUD' ? link.sgp : link.asp)?.state !== 'up') return void counters.ignored++;
    const named = link.members.filter((member) => member.isAmong(routingContext));
    const members = named.filter(({ server }) => {
      const ours = server.options.networkAppearance ?? networkAppearance;
      return ours === (networkAppearance ?? ours);
    });
    const affected = message.affectedPointCodes!.slice(0, M3UA_LIMITS.listEntries);
    if (named.length === 0) {
      const quoted = routingContext?.slice(0, PER_MESSAGE);
      link.refuse(quoted ? 'invalidRoutingContext' : 'noConfiguredAsForAsp', { routingContext: quoted });
    } else if (members.length === 0) {
      link.refuse('invalidNetworkAppearance', { networkAppearance });
    } else if (type === 'DAUD') {
      this.answerAudit(members[0]!, affected);
    } else if (type === 'DUPU') {
      for (const { pointCode } of affected) {
        // A peer has no say in a destination that is not reached through it.
        const servers = this.host.router.destinations.get(pointCode)?.servers;
        if (members.some(({ server }) => servers?.has(server))) this.onUserUnavailable(pointCode, message.userCause!);
        else counters.ignored++;
      }
    } else {
      const destinations = this.covered(affected);
      for (const member of members) this.learn(member, destinations, type, message.congestionLevel);
      this.host.reroute(destinations);
    }
  }

  /** Asks after every destination that is in trouble. Congestion that the last audit did not confirm is over. */
  audit(member: Member): void {
    const { router } = this.host;
    const eased: Destination[] = [];
    for (const [dpc, trouble] of member.troubles) {
      const destination = router.destinations.get(dpc);
      if (destination && trouble.doubted && trouble.congestion > 0) {
        trouble.congestion = 0;
        eased.push(destination);
      }
      trouble.doubted = true;
      if (!destination || isWell(trouble)) member.troubles.delete(dpc);
    }
    if (member.carries) tell(member, 'DAUD', [...member.troubles.keys()]);
    member.auditLater();
    this.host.reroute(eased);
  }

  /** Tells our users, and the ASPs that we are the gateway for. */
  announce(changes: readonly DestinationChange[]): void {
    if (changes.length === 0) return;
    const moved = changes.filter(({ destination, before }) => destination.state !== before.state);
    const crowded = changes.filter(({ destination, before }) => destination.congestion !== before.congestion);
    for (const member of this.listeners()) {
      const news = (some: readonly DestinationChange[]): Destination[] =>
        some.map(({ destination }) => destination).filter(({ servers }) => !servers.has(member.server));
      report(member, news(moved));
      for (const { dpc, congestion } of news(crowded)) tell(member, 'SCON', [dpc], { congestionLevel: congestion });
    }
    for (const user of this.host.users.values()) {
      for (const { destination, before } of moved) {
        if (destination.state === 'unavailable') user.onPause?.(destination.dpc);
        else if (before.state === 'unavailable') user.onResume?.(destination.dpc);
      }
      for (const { destination } of crowded) {
        user.onStatus?.({ kind: 'congested', dpc: destination.dpc, level: destination.congestion });
      }
    }
  }

  /** An ASP that has just become active takes every destination for available, until told otherwise. */
  brief(member: Member): void {
    const all = [...this.host.router.destinations.values()];
    const troubled = all.filter(({ state, servers }) => state !== 'available' && !servers.has(member.server));
    report(member, troubled);
  }

  /** Passes on DATA that comes from, or is for, a gateway's application server. Gives false for any other. */
  relay(transfer: MtpTransfer, from: Member): boolean {
    const { router, local } = this.host;
    const { gateway, separate } = from.server.options;
    if (separate || local.has(transfer.dpc)) return false;
    const servers = router.match(transfer)?.servers ?? [];
    if (!gateway && !servers.some(({ options }) => options.gateway)) return false;
    const { counters } = router.core;
    // Sending it back where it came from would make a loop, and one too long would cost the next peer its connection.
    if (servers.includes(from.server) || transfer.data.length > MAX_USER_DATA) {
      counters.unroutable++;
      return true;
    }
    try {
      router.transfer({ ...transfer, path: undefined });
      counters.relayed++;
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      counters.unroutable++;
      const state = router.destinations.get(transfer.dpc)?.state ?? 'unavailable';
      if (state === 'unavailable') this.complain(from, 'DUNA', transfer.dpc);
      else if (router.match(transfer)?.share.usable || servers.some(({ pending }) => pending)) {
        this.complain(from, 'SCON', transfer.dpc, { congestionLevel: 1 });
      } else this.refuseUser(from, transfer, servers.length > 0 ? 'inaccessible' : 'unequipped');
    }
    return true;
  }

  refuseUser(from: Member, { dpc, si }: MtpTransfer, cause: (typeof CAUSES)[number]): void {
    this.complain(from, 'DUPU', dpc, { userCause: { cause: CAUSES.indexOf(cause), user: si } });
  }

  private complain(member: Member, type: M3uaType, dpc: number, details?: Partial<M3uaMessage>): void {
    // An affected point code has 24 bits, and that of DATA has 32.
    if (!member.server.options.gateway || dpc > 0xffffff) return;
    const { complaints, environment } = member;
    const now = environment.clock.now();
    if (now - complaints.since >= COMPLAINT_MS) {
      complaints.since = now;
      complaints.about.clear();
    }
    const subject = `${type} ${dpc}`;
    if (complaints.about.has(subject) || complaints.about.size >= PER_MESSAGE) return;
    complaints.about.add(subject);
    tell(member, type, [dpc], details);
  }

  private listeners(): Member[] {
    return this.host.gateways.flatMap(({ active }) => active);
  }

  /** The destinations that we have routes for. A mask is the number of low bits that do not count (§3.4.1). */
  private covered(affected: Affected): Destination[] {
    const { destinations } = this.host.router;
    const byMask = new Map<number, Set<number>>();
    for (const { mask, pointCode } of affected) {
      const bits = Math.min(mask, 24);
      byMask.set(bits, (byMask.get(bits) ?? new Set<number>()).add(pointCode >> bits));
    }
    const single = byMask.size === 1 ? byMask.get(0) : undefined;
    if (single) return [...single].flatMap((dpc) => destinations.get(dpc) ?? []);
    const ranges = [...byMask];
    return [...destinations.values()].filter(({ dpc }) => ranges.some(([bits, heads]) => heads.has(dpc >> bits)));
  }

  private learn(member: Member, destinations: readonly Destination[], type: M3uaType, level = 1): void {
    for (const { dpc } of destinations) {
      const trouble = member.troubles.get(dpc) ?? { state: 'available', congestion: 0, doubted: false };
      if (type === 'SCON') {
        trouble.congestion = Math.min(level, 3);
        trouble.doubted = false;
      } else {
        trouble.state = type === 'DUNA' ? 'unavailable' : type === 'DRST' ? 'restricted' : 'available';
        // In the answer to an audit, SCON comes first if it comes at all (§4.5.3).
        if (type === 'DUNA' || trouble.doubted) trouble.congestion = 0;
      }
      if (isWell(trouble)) member.troubles.delete(dpc);
      else member.troubles.set(dpc, trouble);
    }
    member.auditLater();
  }

  private onUserUnavailable(dpc: number, userCause: { cause: number; user: number }): void {
    const { router, users } = this.host;
    const cause = CAUSES[userCause.cause] ?? 'unknown';
    const status: MtpStatus = { kind: 'userUnavailable', dpc, si: userCause.user, cause };
    const servers = router.destinations.get(dpc)?.servers;
    for (const member of this.listeners()) {
      if (servers?.has(member.server) === false) tell(member, 'DUPU', [dpc], { userCause });
    }
    users.get(status.si)?.onStatus?.(status);
  }

  private answerAudit(member: Member, affected: Affected): void {
    const { router, local } = this.host;
    // Only a gateway leads anywhere but here.
    const known = member.server.options.gateway ? this.covered(affected) : [];
    const answers = new Map<number, Pick<Destination, 'dpc' | 'state'>>();
    for (const { mask, pointCode: dpc } of affected) if (mask === 0) answers.set(dpc, { dpc, state: 'unavailable' });
    for (const destination of known) answers.set(destination.dpc, destination);
    for (const dpc of local) {
      const asked = affected.some(({ mask, pointCode }) => mask >= 24 || pointCode >> mask === dpc >> mask);
      if (asked) answers.set(dpc, { dpc, state: 'available' });
    }
    for (const { dpc } of known) {
      const congestionLevel = router.destinations.get(dpc)!.congestion;
      if (congestionLevel > 0) tell(member, 'SCON', [dpc], { congestionLevel });
    }
    if (answers.size > 0) report(member, [...answers.values()]);
    else member.tell({ type: 'DUNA', affectedPointCodes: affected });
  }
}

function isWell({ state, congestion }: Trouble): boolean {
  return state === 'available' && congestion === 0;
}

function report(member: Member, destinations: readonly Pick<Destination, 'dpc' | 'state'>[]): void {
  for (const [state, type] of Object.entries(REPORTS)) {
    const dpcs = destinations.filter((one) => one.state === state).map(({ dpc }) => dpc);
    tell(member, type, dpcs);
  }
}

function tell(member: Member, type: M3uaType, dpcs: readonly number[], details?: Partial<M3uaMessage>): void {
  for (let at = 0; at < dpcs.length; at += PER_MESSAGE) {
    const affectedPointCodes = dpcs.slice(at, at + PER_MESSAGE).map((pointCode) => ({ mask: 0, pointCode }));
    member.tell({ type, affectedPointCodes, ...details });
  }
}
