import { NotFoundError } from '../../../base/errors.js';
import { readPointCode, type PointCodeSpelling } from '../../../stacks/mtp/point-code.js';
import { choice, flag, integer, keyed, named, number, orNone, pointCode } from './arguments.js';
import { command, type Command, type Target, type Values } from './command.js';
import { liveOf } from './live.js';
import { aspOn, associationName } from './sctp.js';
import { add, defined, existing, listing, mapAt, namesWhere, refuseIf, type Written } from './written.js';

const UINT32 = 0xffffffff;
const asName = named('as-name', 'The application server', ({ m3ua }) => m3ua.ases);
const aspName = named('asp-name', 'The ASP', ({ m3ua }) => m3ua.asps);

const ases = ({ written }: Target): Written => mapAt(written, 'm3ua', 'ases');
const asps = ({ written }: Target): Written => mapAt(written, 'm3ua', 'asps');
const listAt = (holder: Written, key: string): unknown[] => (holder[key] ??= []) as unknown[];
const asesOf = ({ config }: Target, asp: string): string[] =>
  namesWhere(config.m3ua.ases, (each) => each.asps.includes(asp));

/** An ASP may serve several application servers only if their traffic can be told apart, and they work alike. */
function checkSharing(target: Target, name: string, asp: string): void {
  const { ases: all } = target.config.m3ua;
  const mine = all[name]!;
  for (const other of asesOf(target, asp)) {
    refuseIf(other === name, `The ASP '${asp}' is in the AS '${name}' already.`);
    const theirs = all[other]!;
    const serves = `The ASP '${asp}' serves the AS '${other}'`;
    const contexts = new Set([mine.routingContext, theirs.routingContext, undefined]);
    refuseIf(contexts.size < 3, `${serves}. To share it, each needs a routing context of its own.`);
    const kinds = new Set([mine, theirs].map(({ role, exchange, ipspType = 'client' }) => role + exchange + ipspType));
    refuseIf(kinds.size > 1, `${serves}, whose functionality, mode or ipspType is another.`);
  }
}

const asCommands = [
  command({
    name: 'm3ua as create',
    summary: 'Add an application server',
    effect: 'changes',
    arguments: {
      name: named('as-name', 'A new name'),
      role: choice('functionality', 'Our own part', { AS: 'asp', SGW: 'sgp', IPSP: 'ipsp' }),
      exchange: keyed('mode', choice('exchange', 'Single, the default, or double', { SE: 'single', DE: 'double' })),
      ipspType: keyed('ipspType', choice('ipsp-type', 'For an IPSP', { client: 'client', server: 'server' })),
      routingContext: keyed('rc', number('routing-context', 'As agreed with the peer', 0, UINT32)),
      trafficMode: keyed(
        'traffic-mode',
        choice('traffic-mode', 'How its ASPs share', {
          loadshare: 'loadshare',
          override: 'override',
          broadcast: 'broadcast',
        }),
      ),
      minActive: keyed('min-asp', number('min-asp', 'How many ASPs should be active', 1, 256)),
      networkAppearance: {
        ...keyed('network-appearance', number('network-appearance', 'As agreed with the peer', 0, UINT32)),
        bare: true,
      },
    },
    run({ name, role, exchange, ipspType, routingContext, trafficMode, minActive, networkAppearance }, target) {
      const stray = role !== 'ipsp' && ipspType !== undefined;
      const entry = { role, exchange, routingContext, trafficMode, minActive, networkAppearance };
      return [
        add(ases(target), 'AS', name, stray ? entry : { ...entry, ipspType }),
        stray && 'Note: ipspType means nothing but for an IPSP, and is not kept.',
      ];
    },
  }),
  command({
    name: 'm3ua as destroy',
    summary: 'Remove an application server that has no ASPs and no routes',
    effect: 'changes',
    arguments: { name: asName },
    run({ name }, target) {
      const { m3ua } = target.config;
      const [asp] = existing(m3ua.ases, 'AS', name).asps;
      refuseIf(asp, `The AS '${name}' has an ASP. Run 'm3ua as remove ${name} ${asp}' first.`);
      const route = m3ua.routes.find(({ as }) => as === name);
      const words = route && [name, route.dpc, route.opc ?? -1, route.si ?? -1].join(' ');
      refuseIf(route, `The AS '${name}' has a route. Run 'm3ua route remove ${words}' first.`);
      delete ases(target)[name];
      return `Destroyed the AS '${name}'.`;
    },
  }),
  command({
    name: 'm3ua as add',
    summary: 'Have an ASP serve an application server',
    effect: 'changes',
    arguments: { name: asName, asp: aspName },
    run({ name, asp }, target) {
      existing(target.config.m3ua.ases, 'AS', name);
      existing(target.config.m3ua.asps, 'ASP', asp);
      checkSharing(target, name, asp);
      listAt(mapAt(ases(target), name), 'asps').push(asp);
      return `Added the ASP '${asp}' to the AS '${name}'.`;
    },
  }),
  command({
    name: 'm3ua as remove',
    summary: 'Take an ASP out of an application server',
    effect: 'changes',
    arguments: { name: asName, asp: aspName },
    run({ name, asp }, target) {
      const at = existing(target.config.m3ua.ases, 'AS', name).asps.indexOf(asp);
      existing(target.config.m3ua.asps, 'ASP', asp);
      refuseIf(at < 0, `The ASP '${asp}' is not in the AS '${name}'.`);
      listAt(mapAt(ases(target), name), 'asps').splice(at, 1);
      return `Removed the ASP '${asp}' from the AS '${name}'.`;
    },
  }),
  command({
    name: 'm3ua as show',
    summary: 'List the application servers, and their states',
    effect: 'reads',
    arguments: {},
    run(_, target) {
      const live = liveOf(target);
      return listing(
        Object.entries(target.config.m3ua.ases).map(([name, each]) => ({
          name,
          functionality: { asp: 'AS', sgp: 'SGW', ipsp: 'IPSP' }[each.role],
          mode: each.exchange === 'single' ? 'SE' : 'DE',
          ipspType: each.ipspType,
          rc: each.routingContext,
          trafficMode: each.trafficMode,
          networkAppearance: each.networkAppearance,
          asps: each.asps.join(',') || undefined,
          state: live.as(name),
        })),
      );
    },
  }),
];

const aspCommands = [
  command({
    name: 'm3ua asp create',
    summary: 'Add an ASP on an association. It stays down until it is started',
    effect: 'changes',
    arguments: {
      name: named('asp-name', 'A new name'),
      association: { ...associationName, name: 'sctp-association' },
      aspIdentifier: keyed('aspid', number('aspid', 'Sent in our ASPUP', 0, UINT32)),
      heartbeat: keyed('heartbeat', flag('heartbeat', 'Whether we send BEAT')),
    },
    run({ name, association, aspIdentifier, heartbeat }, target) {
      existing(target.config.sctp.associations, 'association', association);
      const done = add(asps(target), 'ASP', name, { association, aspIdentifier, heartbeat, started: false });
      const other = aspOn(target, association);
      refuseIf(other, `The ASP '${other}' uses the association '${association}' already.`);
      const [twin] = namesWhere(target.config.m3ua.asps, (each) => each.aspIdentifier === (aspIdentifier ?? -1));
      refuseIf(twin, `<aspid>: the ASP '${twin}' has ${aspIdentifier} already.`);
      return done;
    },
  }),
  command({
    name: 'm3ua asp destroy',
    summary: 'Remove an ASP that is stopped and in no application server',
    effect: 'changes',
    arguments: { name: aspName },
    run({ name }, target) {
      const { started } = existing(target.config.m3ua.asps, 'ASP', name);
      refuseIf(started, `The ASP '${name}' is started. Run 'm3ua asp stop ${name}' first.`);
      const [as] = asesOf(target, name);
      refuseIf(as, `The ASP '${name}' is in an AS. Run 'm3ua as remove ${as} ${name}' first.`);
      delete asps(target)[name];
      return `Destroyed the ASP '${name}'.`;
    },
  }),
  command({
    name: 'm3ua asp start',
    summary: 'Open the association of an ASP that is in an application server, and bring it up',
    effect: 'changes',
    arguments: { name: aspName },
    run({ name }, target) {
      const { sctp, m3ua } = target.config;
      const { started, association } = existing(m3ua.asps, 'ASP', name);
      refuseIf(started, `The ASP '${name}' is started already.`);
      refuseIf(!asesOf(target, name)[0], `The ASP '${name}' is in no AS. Run 'm3ua as add AS-NAME ${name}' first.`);
      mapAt(asps(target), name)['started'] = true;
      const server = sctp.associations[association]?.server;
      const closed = server !== undefined && !sctp.servers[server]?.started;
      return [
        `Started the ASP '${name}'.`,
        closed && `Note: its peer cannot connect until 'sctp server start ${server}'.`,
      ];
    },
  }),
  command({
    name: 'm3ua asp stop',
    summary: 'Take an ASP down, and close its association',
    effect: 'changes',
    arguments: { name: aspName },
    run({ name }, target) {
      refuseIf(!existing(target.config.m3ua.asps, 'ASP', name).started, `The ASP '${name}' is stopped already.`);
      mapAt(asps(target), name)['started'] = false;
      return `Stopped the ASP '${name}'.`;
    },
  }),
  command({
    name: 'm3ua asp show',
    summary: 'List the ASPs, and their states',
    effect: 'reads',
    arguments: {},
    run(_, target) {
      const live = liveOf(target);
      return listing(
        Object.entries(target.config.m3ua.asps).map(([name, { association, aspIdentifier, started }]) => {
          const { state, reason } = live.asp(name);
          const assignedTo = asesOf(target, name).join(',') || undefined;
          return { name, association, aspid: aspIdentifier, assignedTo, started, state, reason };
        }),
      );
    },
  }),
];

const route = {
  as: asName,
  dpc: pointCode('dpc', 'The destination'),
  opc: orNone(pointCode('opc', 'The origin, where -1 is any')),
  si: orNone(integer('si', 'The service indicator, where 3 is SCCP and -1 is any', 0, 15)),
};

/** Its place in the list, or -1. */
function findRoute({ config, written }: Target, given: Values<typeof route>): number {
  existing(config.m3ua.ases, 'AS', given.as);
  type Route = { as: string; dpc: PointCodeSpelling; opc?: PointCodeSpelling | null; si?: number | null };
  const key = ({ as, dpc, opc, si }: Route): string =>
    [as, si, ...[dpc, opc ?? ''].map((code) => readPointCode(code, config.variant) ?? code)].join(' ');
  // A reference is found as it is written, or by what it stands for.
  const lists = [config.m3ua.routes, listAt(mapAt(written, 'm3ua'), 'routes') as Route[]];
  return Math.max(...lists.map((list) => list.findIndex((each) => key(each) === key(given))));
}

const routeCommands = [
  command({
    name: 'm3ua route add',
    summary: 'Send the traffic for a destination through an application server',
    effect: 'changes',
    arguments: {
      ...route,
      mode: keyed('trafficmode', choice('traffic-mode', 'The ASes of a route always share', { loadshare: true })),
    },
    run({ as, dpc, opc, si }, target) {
      refuseIf(findRoute(target, { as, dpc, opc, si }) >= 0, `The AS '${as}' has this route already.`);
      listAt(mapAt(target.written, 'm3ua'), 'routes').push(defined({ as, dpc, opc, si }));
      return `Added the route to ${dpc} through the AS '${as}'.`;
    },
  }),
  command({
    name: 'm3ua route remove',
    summary: 'Remove a route',
    effect: 'changes',
    arguments: route,
    run(given, target) {
      const at = findRoute(target, given);
      if (at < 0) throw new NotFoundError(`The AS '${given.as}' has no such route. 'm3ua route show' lists them.`);
      listAt(mapAt(target.written, 'm3ua'), 'routes').splice(at, 1);
      return `Removed the route to ${given.dpc} through the AS '${given.as}'.`;
    },
  }),
  command({
    name: 'm3ua route show',
    summary: 'List the routes, and the states of their application servers and destinations',
    effect: 'reads',
    arguments: {},
    run(_, target) {
      const live = liveOf(target);
      return listing(
        target.config.m3ua.routes.map(({ as, dpc, opc = -1, si = -1 }) => ({
          dpc,
          opc,
          si,
          as,
          asState: live.as(as),
          destination: live.destination(dpc),
        })),
      );
    },
  }),
];

export const m3uaCommands: readonly Command[] = [...asCommands, ...aspCommands, ...routeCommands];
