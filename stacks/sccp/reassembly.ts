import { unpooledCopy } from '../../base/byte-writer.js';
import type { Clock, Timer } from '../../base/clock.js';
import type { WireMessage } from '../../base/tap.js';
import type { MtpPath, MtpTransfer } from '../mtp/service.js';
import type { ReturnCause, SccpMessage } from './codec.js';

/** Messages being put together. The limit for a path keeps one peer from using up the room of the others. */
export const REASSEMBLY_LIMITS = { perPath: 2000, total: 20_000 } as const;

/** Where a message came from, with no view of its buffer. */
export type Origin = Pick<MtpTransfer, 'opc' | 'dpc' | 'sls' | 'path'>;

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
    private readonly timeoutMs: () => number,
    private readonly onFailure: (segment: SccpMessage, origin: Origin, cause: ReturnCause) => void,
  ) {}

  /** Takes a message that has a segmentation parameter. The last of a message gives the whole. */
  add(segment: SccpMessage, origin: Origin): Reassembled | undefined {
    const { first, remaining } = segment.segmentation!;
    const key = keyOf(segment, origin);
    const assembly = this.byPath.get(origin.path)?.get(key);
    if (assembly && !first && remaining === assembly.remaining - 1) {
      assembly.parts.push(unpooledCopy(segment.data));
      if ((assembly.remaining = remaining) > 0) return void assembly.earlier.push(...arriving(origin));
      this.remove(assembly);
      return { ...whole(assembly.first, Buffer.concat(assembly.parts)), earlier: assembly.earlier };
    }
    if (assembly) this.abandon(assembly);
    if (first && remaining === 0) return whole(segment, segment.data);
    if (first) this.begin(key, segment, origin);
    else if (!assembly) this.onFailure(segment, origin, 'errorInMessageTransport');
    return undefined;
  }

  /** Whether this segment's message is being put together. */
  awaits(segment: SccpMessage, origin: Origin): boolean {
    return this.byPath.get(origin.path)?.has(keyOf(segment, origin)) === true;
  }

  clear(): void {
    for (const assemblies of this.byPath.values()) for (const assembly of assemblies.values()) this.remove(assembly);
  }

  private begin(key: string, segment: SccpMessage, { opc, dpc, sls, path }: Origin): void {
    const origin = { opc, dpc, sls, path };
    const assemblies = this.byPath.get(path) ?? new Map<string, Assembly>();
    if (assemblies.size >= REASSEMBLY_LIMITS.perPath || this.size >= REASSEMBLY_LIMITS.total) {
      return this.onFailure(segment, origin, 'cannotReassemble');
    }
    const first = { ...segment, data: unpooledCopy(segment.data), unknown: undefined };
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
    (assembly.timer = this.clock.timer(this.abandon, assembly)).start(this.timeoutMs());
    this.byPath.set(path, assemblies.set(key, assembly));
    this.size++;
  }

  private readonly abandon = (assembly: Assembly): void => {
    this.remove(assembly);
    this.onFailure(assembly.first, assembly.origin, 'errorInMessageTransport');
  };

  private remove({ key, origin, timer }: Assembly): void {
    const assemblies = this.byPath.get(origin.path)!;
    timer?.stop();
    assemblies.delete(key);
    if (assemblies.size === 0) this.byPath.delete(origin.path);
    this.size--;
  }
}

function keyOf({ segmentation, calling }: SccpMessage, { opc }: Origin): string {
  return `${opc} ${segmentation!.localReference} ${calling.pointCode} ${calling.ssn} ${calling.globalTitle?.digits}`;
}

function arriving({ path }: Origin): WireMessage[] {
  const message = path?.arriving?.();
  return message ? [{ ...message, bytes: unpooledCopy(message.bytes) }] : [];
}

function whole(first: SccpMessage, data: Buffer): SccpMessage {
  return { ...first, protocolClass: first.segmentation!.inSequence ? 1 : 0, data };
}
