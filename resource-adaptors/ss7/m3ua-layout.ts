import type { Tap } from '../../base/tap.js';
import type { M3uaLayout, RoutingKey } from '../../stacks/m3ua/options.js';
import { parsePointCode, type PointCodeSpelling } from '../../stacks/mtp/point-code.js';
import type { Endpoint } from '../../stacks/transport/association.js';
import type { Ss7Config } from './config.js';
import type { M3uaConfig } from './m3ua-config.js';

type ServerConfig = M3uaConfig['ases'][string];

export interface LayoutParts {
  /** The endpoint of an entry of the short form, and of one of `sctp.associations`. */
  short(name: string): Endpoint;
  long(name: string): Endpoint;
  readonly tap: () => Tap | undefined;
}

/** An IPSP's client sends ASPUP as an ASP does, and its server answers as an SGP does. */
export function roleOf({ role, ipspType }: ServerConfig): 'asp' | 'sgp' {
  return role === 'ipsp' ? (ipspType === 'server' ? 'sgp' : 'asp') : role;
}

/** The entity's own comes first. */
export function ownPointCodes({ pointCode, sccp, variant }: Ss7Config): number[] {
  const all = [pointCode, ...Object.values(sccp.saps).map((sap) => sap.pointCode)];
  return all.filter((one) => one !== undefined).map((one) => parsePointCode(one, variant));
}

/** Both forms of the configuration, as the stack takes them. */
export function layoutOf(config: Ss7Config, parts: LayoutParts): M3uaLayout {
  const { m3ua, associations = {}, variant } = config;
  const { tap } = parts;
  const pointCodes = ownPointCodes(config);
  const code = (spelling: PointCodeSpelling): number => parsePointCode(spelling, variant);
  const keyOf = (key: ServerConfig['routingKey']): RoutingKey | undefined =>
    key && { dpc: code(key.dpc ?? pointCodes[0]!), opcs: key.opcs?.map(code), sis: key.sis };
  return {
    pointCodes,
    timers: m3ua.timers,
    peers: Object.entries(associations).map(([name, one]) => ({
      ...one,
      name,
      tap,
      endpoint: parts.short(name),
      role: one.role ?? (one.listen ? 'sgp' : 'asp'),
      pointCodes: one.peerPointCodes.map(code),
      routingKey: keyOf(one.routingKey),
    })),
    asps: Object.entries(m3ua.asps).map(([name, { association, registration, ...asp }]) => ({
      ...asp,
      name,
      tap,
      endpoint: parts.long(association),
      registration: registration && { pointCodes: registration.pointCodes.map(code) },
    })),
    ases: Object.entries(m3ua.ases).map(([name, server]) => ({
      ...server,
      name,
      role: roleOf(server),
      double: server.exchange === 'double',
      gateway: server.role === 'sgp',
      routingKey: keyOf(server.routingKey),
    })),
    routes: m3ua.routes.map(({ as, dpc, opc, si }) => ({
      as,
      dpc: code(dpc),
      opc: opc === undefined ? opc : code(opc),
      si,
    })),
  };
}
