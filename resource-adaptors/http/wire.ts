// HTTP messages for traces. Node and undici do not give the octets that travelled, so these are put together again.
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { WireMessage } from '../../container/index.js';
import { formatAddress } from '../../stacks/transport/association.js';

export type Ends = Omit<WireMessage, 'direction' | 'bytes'>;

export interface Parts {
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Uint8Array | undefined;
}

/** The body is whole by now, so its own length replaces whatever framing it had. */
export function messageBytes(startLine: string, { headers, body = Buffer.alloc(0) }: Parts): Buffer {
  const lines = Object.entries(headers)
    .filter(([name, value]) => value !== undefined && name !== 'content-length' && name !== 'transfer-encoding')
    .map(([name, value]) => `${name}: ${String(value)}`);
  if (body.length > 0 || startLine.startsWith('HTTP/')) lines.push(`content-length: ${body.length}`);
  return Buffer.concat([Buffer.from([startLine, ...lines, '', ''].join('\r\n'), 'latin1'), body]);
}

export function requestBytes(method: string, target: string, parts: Parts): Buffer {
  return messageBytes(`${method} ${target} HTTP/1.1`, parts);
}

export function responseBytes(status: number, parts: Parts): Buffer {
  return messageBytes(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`, parts);
}

/** Reads what `messageBytes` wrote. Where the head was cut short, its last, partial line is dropped. */
export function splitMessage(bytes: Buffer): { startLine: string; headers: Record<string, string>; body: Buffer } {
  const gap = bytes.indexOf('\r\n\r\n');
  const [startLine = '', ...lines] = bytes.toString('latin1', 0, gap < 0 ? bytes.length : gap).split('\r\n');
  const pairs = (gap < 0 ? lines.slice(0, -1) : lines).map((line): [string, string] => {
    const colon = line.indexOf(': ');
    return [line.slice(0, colon), line.slice(colon + 2)];
  });
  return { startLine, headers: Object.fromEntries(pairs), body: bytes.subarray(gap < 0 ? bytes.length : gap + 4) };
}

export function endsOf({ localAddress = '', localPort = 0, remoteAddress = '', remotePort = 0 }: Socket): Ends {
  return {
    layer: 'http',
    peer: 'HTTP client',
    local: formatAddress({ host: localAddress, port: localPort }),
    remote: formatAddress({ host: remoteAddress, port: remotePort }),
  };
}
