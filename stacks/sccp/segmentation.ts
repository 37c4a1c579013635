import type { Clock, Timer } from '../../base/clock.js';
import { LimitError } from '../../base/errors.js';
import type { WireMessage } from '../../base/tap.js';
import type { MtpPath, MtpTransfer } from '../mtp/service.js';
import { addressOctets } from './address-cache.js';
import { encodeSccp, RETURN_CAUSES, type SccpMessage } from './codec.js';
import type { Unitdata } from './service.js';

/** MTP3's 272 octets less the routing label. M3UA could carry more, but the network behind the peer may not. */
export const MAX_MESSAGE_LENGTH = 268;
/** Type, class, hop counter, four pointers, three lengths, the segmentation parameter and the end mark. */
const SEGMENT_OVERHEAD = 17;
const MAX_SEGMENTS = 16;

/** Messages being put together. The limit for a path keeps one peer from using up the room of the others. */
export const REASSEMBLY_LIMITS = { perPath: 2000, total: 20_000 } as const;

/** Cuts a message into XUDTs of nearly equal size (Q.714 §4.1.1.1). */
export function segment(message: Unitdata, addressLength: number, localReference: number): Buffer[] {
  const { called, calling, data, inSequence, returnOnError } = message;
  const room = Math.max(0, MAX_MESSAGE_LENGTH - SEGMENT_OVERHEAD - addressLength);
  const count = Math.ceil(data.length / room);
  if (!(count <= MAX_SEGMENTS)) {
    throw new LimitError(
      `SCCP carries ${room * MAX_SEGMENTS} octets at most between these addresses, not ${data.length}.`,
    );
  }
  const size = Math.ceil(data.length / count);
  return Array.from({ length: count }, (_, index) =>
    encodeSccp({
      type: 'XUDT',
      protocolClass: 1,
      // One notice is enough, and only the first segment tells the user which message it was.
      returnOnError: returnOnError && index === 0,
      called,
      calling,
      data: data.subarray(index * size, (index + 1) * size),
      segmentation: { first: index === 0, inSequence, remaining: count - 1 - index, localReference },
    }),
  );
}

/** Where a message came from, with no view of its buffer. */
export type Origin = Pick<MtpTransfer, 'opc' | 'sls' | 'path'>;

interface Assembly {
  readonly key: string;
  readonly origin: Origin;
  readonly first: SccpMessage;
  readonly parts: Buffer[];
  /** The segments so far as they came, for traces. */
  readonly earlier: WireMessage[];
  remaining: number;
  timer: Timer | undefined;
}

export type Reassembled = SccpMessage & { readonly earlier?: readonly WireMessage[] };

/** Puts segments together again (Q.714 §4.1.1.2). */
export class Reassembler {
  size = 0;
  /** By path as well, since several peers may use one point code. */
  private readonly byPath = new Map<MtpPath | undefined, Map<string, Assembly>>();

  /** @param onFailure hears of the first segment of a message that is given up, or of a stray segment. */
  constructor(
    private readonly clock: Clock,
    private readonly timeoutMs: number,
    private readonly onFailure: (segment: SccpMessage, origin: Origin, returnCause: number) => void,
  ) {}

  /** Takes an XUDT that has a segmentation parameter. The last of a message gives the whole. */
  add(segment: SccpMessage, origin: Origin): Reassembled | undefined {
    const { first, remaining, localReference } = segment.segmentation!;
    const key = `${origin.opc} ${localReference} ${addressOctets(segment.calling, 'sccp.calling')}`;
    const assembly = this.byPath.get(origin.path)?.get(key);
    if (assembly && !first && remaining === assembly.remaining - 1) {
      assembly.parts.push(copy(segment.data));
      if ((assembly.remaining = remaining) > 0) return void assembly.earlier.push(...arriving(origin));
      this.remove(assembly);
      return { ...whole(assembly.first, Buffer.concat(assembly.parts)), earlier: assembly.earlier };
    }
    if (assembly) this.abandon(assembly);
    if (first && remaining === 0) return whole(segment, segment.data);
    if (first) this.begin(key, segment, origin);
    else if (!assembly) this.onFailure(segment, origin, RETURN_CAUSES.errorInMessageTransport);
    return undefined;
  }

  clear(): void {
    for (const assemblies of this.byPath.values()) for (const assembly of assemblies.values()) this.remove(assembly);
  }

  private begin(key: string, segment: SccpMessage, { opc, sls, path }: Origin): void {
    const origin = { opc, sls, path };
    const assemblies = this.byPath.get(path) ?? new Map<string, Assembly>();
    if (assemblies.size >= REASSEMBLY_LIMITS.perPath || this.size >= REASSEMBLY_LIMITS.total) {
      return this.onFailure(segment, origin, RETURN_CAUSES.cannotReassemble);
    }
    const first = { ...segment, data: copy(segment.data), unknown: undefined };
    const { remaining } = segment.segmentation!;
    const assembly: Assembly = {
      key,
      origin,
      first,
      parts: [first.data],
      earlier: arriving(origin),
      remaining,
      timer: undefined,
    };
    (assembly.timer = this.clock.timer(this.abandon, assembly)).start(this.timeoutMs);
    this.byPath.set(path, assemblies.set(key, assembly));
    this.size++;
  }

  private readonly abandon = (assembly: Assembly): void => {
    this.remove(assembly);
    this.onFailure(assembly.first, assembly.origin, RETURN_CAUSES.errorInMessageTransport);
  };

  private remove({ key, origin, timer }: Assembly): void {
    const assemblies = this.byPath.get(origin.path)!;
    timer?.stop();
    assemblies.delete(key);
    if (assemblies.size === 0) this.byPath.delete(origin.path);
    this.size--;
  }
}

function arriving({ path }: Origin): WireMessage[] {
  const message = path?.arriving?.();
  return message ? [{ ...message, bytes: copy(message.bytes) }] : [];
}

function whole(first: SccpMessage, data: Buffer): SccpMessage {
  return { ...first, protocolClass: first.segmentation!.inSequence ? 1 : 0, data };
}

/** Outside the shared pool, a slab of which a waiting segment would keep alive. */
function copy(data: Buffer): Buffer {
  const bytes = Buffer.allocUnsafeSlow(data.length);
  bytes.set(data);
  return bytes;
}
