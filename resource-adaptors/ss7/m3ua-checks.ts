import { suggest } from '../../base/suggest.js';
import { parsePointCode, type PointCodeSpelling } from '../../stacks/mtp/point-code.js';
import type { Ss7Config } from './config.js';
import { ownPointCodes, roleOf } from './m3ua-layout.js';

type Report = (path: readonly PropertyKey[], message: string) => void;

const missing = (what: string, name: string, table: object, where: string): string =>
  `There is no ${what} '${name}' in ${where}. ${suggest(name, Object.keys(table))}`;

/** What the parts of an entity's configuration must have in common. Its point codes are known to be sound. */
export function checkM3ua(config: Ss7Config, report: Report): void {
  checkShortForm(config, report);
  checkAsps(config, report);
  checkServers(config, report);
  checkRoutes(config, report);
}

function checkShortForm(config: Ss7Config, report: Report): void {
  const { associations, m3ua, sctp } = config;
  if (!associations) return;
  const entries = Object.entries(associations);
  if (entries.length === 0 && Object.keys(m3ua.asps).length === 0) {
    report(['associations'], 'Give at least one association, or leave this key out');
  }
  if (entries.length > 0 && ownPointCodes(config).length === 0) report(['pointCode'], 'Give our own point code');
  const tables = { 'm3ua.asps': m3ua.asps, 'm3ua.ases': m3ua.ases, 'sctp.servers': sctp.servers };
  for (const [name, { routingKey, role, listen }] of entries) {
    const [twin] = Object.entries(tables).find(([, table]) => Object.hasOwn(table, name)) ?? [];
    if (twin) report(['associations', name], `${twin} has this name too. Rename one of them`);
    if (routingKey && (role ?? (listen ? 'sgp' : 'asp')) === 'sgp') {
      report(['associations', name, 'routingKey'], "Only an asp registers a key. Remove it, or set 'role: asp'");
    }
  }
}

function checkAsps(config: Ss7Config, report: Report): void {
  const { m3ua, sctp, variant } = config;
  const own = ownPointCodes(config);
  const users = new Map<string, string>();
  for (const [name, { association, registration }] of Object.entries(m3ua.asps)) {
    const path = ['m3ua', 'asps', name];
    if (!Object.hasOwn(sctp.associations, association)) {
      report([...path, 'association'], missing('association', association, sctp.associations, 'sctp.associations'));
    } else if (users.has(association)) {
      report([...path, 'association'], `The ASP '${users.get(association)}' uses it already. Give each ASP its own`);
    }
    users.set(association, name);
    if (registration?.pointCodes.some((spelling) => own.includes(parsePointCode(spelling, variant)))) {
      report([...path, 'registration', 'pointCodes'], 'A peer cannot register a point code of ours. Remove it');
    }
    if (registration && Object.values(m3ua.ases).some((one) => one.asps.includes(name) && roleOf(one) === 'asp')) {
      report(
        [...path, 'registration'],
        "Only an sgp or an IPSP server takes registrations. To send one, use 'routingKey'",
      );
    }
  }
}

function checkServers(config: Ss7Config, report: Report): void {
  const { asps, ases } = config.m3ua;
  const served = new Map<string, string[]>();
  for (const [name, server] of Object.entries(ases)) {
    const at = (key: string, message: string): void => report(['m3ua', 'ases', name, key], message);
    const { role, exchange, routingKey, routingContext } = server;
    if (server.ipspType && role !== 'ipsp') at('ipspType', "This needs 'role: ipsp'. Set that, or remove this");
    if (server.peerRoutingContext !== undefined && (exchange !== 'double' || routingContext === undefined)) {
      at('peerRoutingContext', "This needs 'exchange: double' and a routingContext of our own");
    }
    if (server.minActive > 1 && server.trafficMode === 'override') {
      at('minActive', 'In override mode one ASP is active at a time. Remove this');
    }
    if (routingKey && (roleOf(server) === 'sgp' || exchange === 'double')) {
      at(
        'routingKey',
        "Only an asp or an IPSP client in a single exchange registers a key. To take them, see 'registration'",
      );
    } else if (routingKey && routingKey.dpc === undefined && ownPointCodes(config).length === 0) {
      at('routingKey', "Give its 'dpc', or the entity's own pointCode");
    }
    for (const asp of server.asps) {
      if (!Object.hasOwn(asps, asp)) at('asps', missing('ASP', asp, asps, 'm3ua.asps'));
      const others = served.get(asp) ?? [];
      const clash = others.map((other) => clashOf(config, asp, name, other)).find(Boolean);
      if (clash) at('asps', clash);
      served.set(asp, [...others, name]);
    }
  }
}

/** Why one ASP cannot serve both of these application servers. */
function clashOf({ m3ua }: Ss7Config, asp: string, name: string, otherName: string): string | undefined {
  if (name === otherName) return `The ASP '${asp}' is listed twice`;
  const both = [m3ua.ases[name]!, m3ua.ases[otherName]!] as const;
  const [one, other] = both;
  const shared = `The ASP '${asp}' also serves '${otherName}'`;
  if (roleOf(one) !== roleOf(other) || one.exchange !== other.exchange) {
    return `${shared}, whose role or exchange differs. Make them alike, or use another ASP`;
  }
  const [mine, its] = both.map((each) => [each.routingContext, each.peerRoutingContext].filter((c) => c !== undefined));
  if (
    both.some((each) => each.routingContext === undefined && !each.routingKey) ||
    mine!.some((c) => its!.includes(c))
  ) {
    return `${shared}. Give each of the two a routing context of its own`;
  }
  return undefined;
}

function checkRoutes({ m3ua, associations = {}, defaultRoute, variant }: Ss7Config, report: Report): void {
  const code = (spelling: PointCodeSpelling): number => parsePointCode(spelling, variant);
  const servers = { ...associations, ...m3ua.ases };
  const seen = new Set<string>();
  m3ua.routes.forEach(({ as, dpc, opc, si }, index) => {
    const key = JSON.stringify([as, code(dpc), opc === undefined ? opc : code(opc), si]);
    if (!Object.hasOwn(servers, as)) {
      report(['m3ua', 'routes', index, 'as'], missing('application server', as, servers, 'm3ua.ases'));
    } else if (seen.has(key)) {
      report(['m3ua', 'routes', index], 'This route is given twice');
    }
    seen.add(key);
  });
  const reached = [
    ...Object.values(associations).flatMap(({ peerPointCodes }) => peerPointCodes),
    ...Object.values(m3ua.asps).flatMap(({ registration }) => registration?.pointCodes ?? []),
    ...m3ua.routes.map(({ dpc }) => dpc),
  ];
  if (defaultRoute !== undefined && !reached.map(code).includes(code(defaultRoute))) {
    report(
      ['defaultRoute'],
      "No association leads there. Add it to an association's peerPointCodes, or to m3ua.routes",
    );
  }
}
