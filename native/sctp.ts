import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, UnavailableError } from '../base/errors.js';

/** For `watch` and `onReady`. */
export const READABLE = 1;
export const WRITABLE = 2;

/** A record is a length (4 octets), a kind (2) and a stream or errno (2), all big-endian, and then the data. */
export const RECORD_HEADER = 8;

/** As `Kind` in records.h. A message may come as `part`s, of which the last is a `message`. */
export const RECORD = {
  message: 0,
  part: 1,
  partsAborted: 2,
  end: 3,
  error: 4,
  lost: 5,
  restart: 6,
  pathChange: 7,
} as const;

/** Times are milliseconds. */
export interface SctpSettings {
  readonly streams: number;
  readonly inboundStreams: number;
  readonly rtoInitial: number;
  readonly rtoMin: number;
  readonly rtoMax: number;
  readonly pathHeartbeat: number;
  readonly sackDelay: number;
  readonly pathRetransmits: number;
  readonly associationRetransmits: number;
}

/** A kernel socket that never blocks. Hosts are IP addresses. A failed call throws an error with a `code`. */
export interface SctpSocket {
  /** Called for as long as what is watched holds, and when the socket has an error. */
  onReady: (events: number) => void;
  /** Family 6 takes IPv4 addresses too. */
  open(family: 4 | 6): void;
  /** In place of `open`. False when nobody is waiting. The listener's settings are inherited. */
  acceptFrom(listener: SctpSocket): boolean;
  configure(settings: SctpSettings): void;
  bind(hosts: readonly string[], port: number): void;
  /** The socket turns writable when this has ended, and `throwPending` tells how. */
  connect(hosts: readonly string[], port: number): void;
  throwPending(): void;
  listen(): void;
  watch(events: number): void;
  /** Fills the buffer with records while it has room for one of 64 KiB, and gives their length. */
  receive(into: Buffer): number;
  /** Sends the records from an offset on, and gives the offset of the first that the kernel had no room for. */
  send(records: Buffer, from: number, ppid: number): number;
  local(): { host: string; port: number };
  /** The peer's primary address, and the outbound streams that were granted. */
  status(): { host: string; port: number; streams: number };
  /** Empty once the association is gone. */
  paths(): { host: string; state: 'up' | 'doubtful' | 'down' | 'unconfirmed' }[];
  /** Starts an orderly close. An `end` record follows. */
  shutdown(): void;
  /** May be called again. With `abort`, what is unsent is dropped and the peer gets an ABORT. */
  close(abort?: boolean): void;
}

export type SctpSocketClass = new () => SctpSocket;

/** This file runs from dist/native, and from native in tests. */
const PACKAGE_ROOT = fileURLToPath(new URL(import.meta.url.endsWith('.ts') ? '..' : '../..', import.meta.url));
const INSTEAD = "Or use the transport 'tcp', or in a lab 'sctp-over-udp'.";

function loadAddon(root: string): SctpSocketClass {
  const [addon, problem] = [join(root, 'build/sctp.node'), join(root, 'build/sctp.problem')];
  const rebuild = `'node ${join(root, 'scripts/build-native.js')}'`;
  if (!existsSync(addon)) {
    const why = existsSync(problem) ? `${readFileSync(problem, 'utf8')}. Then run` : 'no install script ran. Run';
    throw new UnavailableError(`SCTP needs tslee's addon, which was not built: ${why} ${rebuild}. ${INSTEAD}`);
  }
  try {
    return (createRequire(import.meta.url)(addon) as { SctpSocket: SctpSocketClass }).SctpSocket;
  } catch (cause) {
    const mend = `Delete ${addon} and run ${rebuild}`;
    throw new UnavailableError(`The SCTP addon does not load: ${messageOf(cause)}. ${mend}. ${INSTEAD}`, { cause });
  }
}

/** Throws an `UnavailableError` that says what is missing, unless kernel SCTP works here. */
export function loadSctp(root: string = PACKAGE_ROOT): SctpSocketClass {
  if (process.platform !== 'linux') {
    throw new UnavailableError(`Kernel SCTP needs Linux, and this is ${process.platform}. Run on Linux. ${INSTEAD}`);
  }
  const Socket = loadAddon(root);
  const probe = new Socket();
  try {
    probe.open(4);
  } catch (cause) {
    // Running out of descriptors passes, and whoever opens the next socket reports it.
    if (['EMFILE', 'ENFILE'].includes((cause as NodeJS.ErrnoException).code ?? '')) return Socket;
    const mend = "Run 'modprobe sctp' as root, on the host if this is a container";
    throw new UnavailableError(`This kernel offers no SCTP (${messageOf(cause)}). ${mend}. ${INSTEAD}`, { cause });
  }
  probe.close();
  return Socket;
}
