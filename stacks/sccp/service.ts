import type { Tap, WireMessage } from '../../base/tap.js';
import type { MtpPath } from '../mtp/service.js';

/** Which of the optional fields are present decides the global title indicator (Q.713 §3.4.2.3). */
export interface GlobalTitle {
  readonly digits: string;
  readonly translationType?: number;
  /** 1 is E.164, 6 is E.212, 7 is E.214. */
  readonly numberingPlan?: number;
  /** 4 is international. */
  readonly natureOfAddress?: number;
  /** Present only when it is not BCD; `digits` is then the octets in hex. */
  readonly encodingScheme?: number;
}

/** An SCCP party. It is immutable and holds no view of a buffer, so that dialogs can keep and share it. */
export interface SccpAddress {
  readonly routeOn: 'ssn' | 'gt';
  readonly pointCode?: number;
  readonly ssn?: number;
  readonly globalTitle?: GlobalTitle;
  /** The address indicator's bit for national use. In an ANSI network it is set unless this is false. */
  readonly national?: boolean;
}

/** N-UNITDATA (Q.711 §6.2.2.2). */
export interface Unitdata {
  readonly called: SccpAddress;
  readonly calling: SccpAddress;
  /** Inbound, a view of the receive buffer: copy what must outlive the call. */
  readonly data: Buffer;
  /** Class 1: messages with one `sls` keep their order. */
  readonly inSequence: boolean;
  readonly sls: number;
  readonly returnOnError: boolean;
  /** Inbound, where a reply goes. Outbound, where to send it; undefined routes by `called`. */
  readonly remotePointCode: number | undefined;
  readonly path: MtpPath | undefined;
  /** Outbound, who is to have a copy of it as it is sent. */
  readonly tap?: Tap;
  /** Inbound, the segments that came before the one that `path` is delivering. */
  readonly earlier?: readonly WireMessage[];
}

/** N-NOTICE: a message of ours that the network returned. The addresses are those we sent it with. */
export interface Notice {
  readonly called: SccpAddress;
  readonly calling: SccpAddress;
  readonly data: Buffer;
  /** Q.713 §3.12. */
  readonly returnCause: number;
}

export interface SccpUser {
  onUnitdata(message: Unitdata): void;
  onNotice(notice: Notice): void;
}

export interface SccpProvider {
  /** Gives a function that unbinds. Throws `ConfigError` when the subsystem is taken. */
  bind(ssn: number, user: SccpUser): () => void;
  /** This node's own address for a subsystem. */
  localAddress(ssn: number): SccpAddress;
  /** Throws `UnavailableError` when there is no route or the subsystem is prohibited, and `LimitError` when the data is too long even in segments. */
  send(message: Unitdata): void;
  /** The most data that goes between these addresses in one unsegmented message. */
  maxUnsegmented(called: SccpAddress, calling: SccpAddress): number;
}
