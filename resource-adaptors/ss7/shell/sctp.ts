import { ConfigError } from '../../../base/errors.js';
import { choice, hosts, named, number, optional } from './arguments.js';
import { command, type Command, type Target } from './command.js';
import { liveOf } from './live.js';
import { add, existing, listing, mapAt, namesWhere, refuseIf, type Written } from './written.js';

const serverName = named('server-name', 'The server', ({ sctp }) => sctp.servers);
export const associationName = named('assoc-name', 'The association', ({ sctp }) => sctp.associations);
const transport = optional(choice('socket-type', 'SCTP by default', { SCTP: 'sctp', TCP: 'tcp' }));

const servers = ({ written }: Target): Written => mapAt(written, 'sctp', 'servers');
const associations = ({ written }: Target): Written => mapAt(written, 'sctp', 'associations');
const associationsOn = ({ config }: Target, name: string): string[] =>
  namesWhere(config.sctp.associations, ({ server }) => server === name);
export const aspOn = ({ config }: Target, name: string): string | undefined =>
  namesWhere(config.m3ua.asps, ({ association }) => association === name)[0];
const isStarted = (target: Target, name: string): boolean =>
  Object.values(target.config.m3ua.asps).some(({ association, started }) => started && association === name);

/** The addresses after the first, and a note if they cannot be used. */
function further(all: readonly string[], kind: string | undefined): [extra?: string[], note?: string] {
  if (all.length < 2) return [];
  return kind === 'tcp' ? [undefined, `Note: TCP has one address, so only ${all[0]} is used.`] : [all.slice(1)];
}

const listed = (first: string | undefined, rest: readonly string[] = []): string | undefined =>
  first && [first, ...rest].join(',');

const serverCommands = [
  command({
    name: 'sctp server create',
    summary: 'Add a listener. It stays closed until it is started',
    effect: 'changes',
    arguments: {
      name: named('server-name', 'A new name'),
      hosts: hosts('host-ip', 'Our addresses'),
      port: number('host-port', 'Our port', 0, 65535),
      transport,
    },
    run({ name, hosts, port, transport = 'sctp' }, target) {
      const [extraHosts, note] = further(hosts, transport);
      const entry = { transport, listen: { host: hosts[0], port }, extraHosts, started: false };
      return [add(servers(target), 'server', name, entry), note];
    },
  }),
  command({
    name: 'sctp server destroy',
    summary: 'Remove a server that is stopped and has no associations',
    effect: 'changes',
    arguments: { name: serverName },
    run({ name }, target) {
      const { started } = existing(target.config.sctp.servers, 'server', name);
      refuseIf(started, `The server '${name}' is started. Run 'sctp server stop ${name}' first.`);
      const [used] = associationsOn(target, name);
      refuseIf(used, `The server '${name}' has an association. Run 'sctp association destroy ${used}' first.`);
      delete servers(target)[name];
      return `Destroyed the server '${name}'.`;
    },
  }),
  command({
    name: 'sctp server start',
    summary: "Open a server's port",
    effect: 'changes',
    arguments: { name: serverName },
    run({ name }, target) {
      const { started } = existing(target.config.sctp.servers, 'server', name);
      refuseIf(started, `The server '${name}' is started already.`);
      mapAt(servers(target), name)['started'] = true;
      return `Started the server '${name}'.`;
    },
  }),
  command({
    name: 'sctp server stop',
    summary: 'Close the port of a server whose ASPs are stopped',
    effect: 'changes',
    arguments: { name: serverName },
    run({ name }, target) {
      const { started } = existing(target.config.sctp.servers, 'server', name);
      refuseIf(!started, `The server '${name}' is stopped already.`);
      const busy = associationsOn(target, name).find((each) => isStarted(target, each));
      refuseIf(busy, `The association '${busy}' is started. Run 'm3ua asp stop ${aspOn(target, busy!)}' first.`);
      mapAt(servers(target), name)['started'] = false;
      return `Stopped the server '${name}'.`;
    },
  }),
  command({
    name: 'sctp server show',
    summary: 'List the servers, and where they listen',
    effect: 'reads',
    arguments: {},
    run(_, target) {
      const live = liveOf(target);
      return listing(
        Object.entries(target.config.sctp.servers).map(([name, { transport, listen, extraHosts, started }]) => ({
          name,
          socketType: transport.toUpperCase(),
          hostIp: listed(listen.host, extraHosts),
          hostPort: listen.port,
          started,
          listening: live.listening(name),
          associations: associationsOn(target, name).join(',') || undefined,
        })),
      );
    },
  }),
];

const associationCommands = [
  command({
    name: 'sctp association create',
    summary: 'Add an association. Starting its ASP opens it',
    effect: 'changes',
    arguments: {
      name: named('assoc-name', 'A new name'),
      side: choice('side', 'Whether we connect, or the peer does', { CLIENT: 'client', SERVER: 'server' }),
      server: { ...serverName, about: 'With SERVER only', when: ({ side }) => side === 'server' },
      peers: hosts('peer-ip', "The peer's address"),
      peerPort: number('peer-port', "The peer's port. With SERVER, 0 is any", 0, 65535),
      hosts: optional(hosts('host-ip', 'With CLIENT, our addresses')),
      port: optional(number('host-port', 'With CLIENT, our port. 0 is any', 0, 65535)),
      transport,
    },
    run({ name, side, server, peers, peerPort, hosts = [], port, transport }, target) {
      const peer = { host: peers[0], port: peerPort };
      if (side === 'server') {
        const { transport: kind } = existing(target.config.sctp.servers, 'server', server);
        refuseIf(transport && transport !== kind, `<socket-type>: the server '${server}' uses ${kind.toUpperCase()}.`);
        if (peers.length > 1)
          throw new ConfigError('<peer-ip>: with SERVER, give the one that the peer connects from.');
        const note = (hosts.length > 0 || port !== undefined) && "Note: <host-ip> and <host-port> are the server's.";
        return [add(associations(target), 'association', name, { server, peer }), note];
      }
      const [extraHosts, note] = further(hosts, transport);
      const [extraPeerHosts, peerNote] = further(peers, transport);
      const bind = { ...(hosts[0] && { host: hosts[0] }), port: port ?? 0 };
      const entry = { transport: transport ?? 'sctp', connect: peer, bind, extraHosts, extraPeerHosts };
      return [add(associations(target), 'association', name, entry), note, peerNote];
    },
  }),
  command({
    name: 'sctp association destroy',
    summary: 'Remove an association that no ASP uses',
    effect: 'changes',
    arguments: { name: associationName },
    run({ name }, target) {
      existing(target.config.sctp.associations, 'association', name);
      const asp = aspOn(target, name);
      refuseIf(asp, `The ASP '${asp}' uses the association '${name}'. Run 'm3ua asp destroy ${asp}' first.`);
      delete associations(target)[name];
      return `Destroyed the association '${name}'.`;
    },
  }),
  command({
    name: 'sctp association show',
    summary: 'List the associations, and whether they are connected',
    effect: 'reads',
    arguments: {},
    run(_, target) {
      const { associations, servers } = target.config.sctp;
      const live = liveOf(target);
      return listing(
        Object.entries(associations).map(([name, { server, connect, peer, bind, ...rest }]) => ({
          name,
          side: server ? 'SERVER' : 'CLIENT',
          socketType: (rest.transport ?? servers[server ?? '']?.transport ?? 'sctp').toUpperCase(),
          server,
          peerIp: listed((connect ?? peer)?.host, rest.extraPeerHosts),
          peerPort: (connect ?? peer)?.port,
          hostIp: listed(bind?.host, rest.extraHosts),
          hostPort: bind?.port,
          started: isStarted(target, name),
          connected: live.asp(aspOn(target, name)).connected,
        })),
      );
    },
  }),
];

export const sctpCommands: readonly Command[] = [...serverCommands, ...associationCommands];
