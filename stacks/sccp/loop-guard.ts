import { randomInt } from 'node:crypto';
import type { Clock } from '../../base/clock.js';
import { MESSAGES, RETURN_CAUSES, type SccpMessage } from './codec.js';
import type { SccpAddress } from './service.js';

/** The pass of one message that draws a probe, how many more draw the next, and how long a proof holds at most. */
export const LOOP_LIMITS = { suspect: 16, again: 10_000, provenMs: 1000 } as const;

/** A message is remembered for one or two generations. */
const GENERATION = { ms: 5000, size: 100_000 } as const;

/** A probe's data is this, which starts no TCAP message, then the suspect's key and a check. */
const MARK = Buffer.from('\0loop test');
const PROBE_LENGTH = MARK.length + 8;

/** `probeBack` is a probe of ours, whose work is done. */
type Verdict = 'passes' | 'loops' | 'probeBack';

const mix = (hash: number, value: number): number => Math.imul(hash ^ (hash >>> 15) ^ value, 0x9e3779b1);

function mixAddress(hash: number, { ssn = 0, globalTitle }: SccpAddress): number {
  const digits = globalTitle?.digits ?? '';
  for (let at = 0; at < digits.length; at++) hash = mix(hash, digits.charCodeAt(at));
  return mix(mix(mix(hash, ssn), globalTitle?.translationType ?? 0), globalTitle?.natureOfAddress ?? 0);
}

/**
 * Ends loops of messages that have no hop counter. No count can tell a loop from a sender that repeats itself, so a
 * message that is seen often only draws a probe, and is stopped only once that has come round.
 */
export class LoopGuard {
  private young = new Map<number, number>();
  private old = new Map<number, number>();
  private since = 0;
  /** The way that each looping message takes, by its key. */
  private readonly proven = new Map<number, number>();
  private provenSince = 0;
  /** Tells our probes from those of other relays. */
  private readonly salt = randomInt(2 ** 30);

  constructor(
    private readonly clock: Clock,
    private readonly sendProbe: (probe: SccpMessage, dpc: number, sls: number, opc: number) => void,
  ) {}

  /** Judges a message that is about to go from `opc` to `dpc`. */
  judge({ type, called, calling, data }: SccpMessage, dpc: number, sls: number, opc: number): Verdict {
    const now = this.clock.now();
    this.forget(now);
    const way = mixAddress(mix(mix(this.salt, dpc), sls), called) >> 2;
    if (MESSAGES[type].service && this.proves(data, way, now)) return 'probeBack';
    let hash = mixAddress(way, calling);
    for (let at = 0; at < data.length; at++) hash = mix(hash, data[at]!);
    const key = hash >> 2;
    if (this.proven.get(key) === way) return 'loops';
    let count = (this.young.get(key) ?? this.old.get(key) ?? 0) + 1;
    if (count === LOOP_LIMITS.suspect + LOOP_LIMITS.again) count = LOOP_LIMITS.suspect;
    this.young.set(key, count);
    if (count === LOOP_LIMITS.suspect) this.sendProbe(probeOf(called, calling, key, way), dpc, sls, opc);
    return 'passes';
  }

  /** Whether this is a probe of ours, about to take the way that it first took. */
  private proves(data: Buffer, way: number, now: number): boolean {
    if (data.length !== PROBE_LENGTH || MARK.compare(data, 0, MARK.length) !== 0) return false;
    const key = data.readInt32BE(MARK.length);
    if (data.readInt32BE(MARK.length + 4) !== mix(way, key)) return false;
    if (this.proven.size === 0) this.provenSince = now;
    if (this.proven.size < GENERATION.size) this.proven.set(key, way);
    // A copy that outlasts the proof soon draws another probe.
    this.young.set(key, 0);
    return true;
  }

  private forget(now: number): void {
    if (this.proven.size > 0 && now - this.provenSince >= LOOP_LIMITS.provenMs) this.proven.clear();
    const age = now - this.since;
    if (age < GENERATION.ms && this.young.size < GENERATION.size) return;
    this.old = age >= 2 * GENERATION.ms ? new Map<number, number>() : this.young;
    this.young = new Map();
    this.since = now;
  }
}

/** A service message is routed as any other is, and is never answered. */
function probeOf(called: SccpAddress, calling: SccpAddress, key: number, way: number): SccpMessage {
  const data = Buffer.concat([MARK], PROBE_LENGTH);
  data.writeInt32BE(key, MARK.length);
  data.writeInt32BE(mix(way, key), MARK.length + 4);
  return { type: 'UDTS', returnCause: RETURN_CAUSES.hopCounterViolation, called, calling, data };
}
