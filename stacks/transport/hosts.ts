import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6, SocketAddress } from 'node:net';

/** One spelling for each IP address. A name stays as it is. */
export function canonicalHost(host: string): string {
  if (!isIPv6(host) || host.includes('%')) return host;
  return new SocketAddress({ address: host, family: 'ipv6' }).address.replace(/^::ffff:(?=\d+\.)/, '');
}

/** An IP address for each name, in order and without repeats. */
export async function resolveHosts(hosts: readonly string[]): Promise<string[]> {
  const found = await Promise.all(hosts.map((host) => lookup(host)));
  return [...new Set(found.map(({ address }) => canonicalHost(address)))];
}

/** Our address on the route to an IP address. Nothing is sent. */
export async function sourceFor(host: string, port: number): Promise<string> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    socket.connect(port, host);
    await once(socket, 'connect');
    return socket.address().address;
  } finally {
    socket.close();
  }
}
