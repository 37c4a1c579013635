import type { Timer } from '../../base/clock.js';
import type { MtpTransfer } from '../mtp/service.js';
import { Backlog } from './backlog.js';
import type { Core } from './hosts.js';

/** An active ASP, or all those of a broadcast server. */
export interface Carrier {
  transfer(transfer: MtpTransfer): void;
}

export interface ShareHost {
  readonly core: Core;
  readonly changeback: number;
  transfer(transfer: MtpTransfer): void;
}

const SLOTS = 256;

/**
 * Gives each SLS one carrier, and keeps it there. An SLS that must make way for a newcomer is first held, so that what
 * is still on the old path arrives before what takes the new, as in time-controlled diversion (Q.704 §6.4).
 */
export class LoadShare {
  /** The carriers of each application server that has some. */
  private groups: readonly (readonly Carrier[])[] = [];
  /** Made on first use, since most routes of a large table are idle. */
  private slots: { carriers: (Carrier | undefined)[]; usedAt: Float64Array } | undefined;
  private hold: { slots: Set<number>; backlog: Backlog; timer: Timer } | undefined;

  constructor(private readonly host: ShareHost) {}

  get usable(): boolean {
    return this.groups.length > 0;
  }

  /** `ordered` is false for strangers, between whom there is no order to keep. */
  update(groups: readonly (readonly Carrier[])[], ordered: boolean): void {
    const [before, now] = [new Set(this.groups.flat()), new Set(groups.flat())];
    this.groups = groups;
    const joined = [...now].some((carrier) => !before.has(carrier));
    if (!this.slots || (!joined && now.size === before.size)) return;
    const { carriers, usedAt } = this.slots;
    const recent = this.host.core.clock.now() - this.host.changeback;
    const survivors = [...now];
    let orphans = 0;
    for (let slot = 0; slot < SLOTS; slot++) {
      const old = carriers[slot];
      const stays = old !== undefined && now.has(old);
      if (joined || !ordered || now.size === 0) carriers[slot] = this.natural(slot);
      else if (!stays) carriers[slot] = survivors[orphans++ % survivors.length];
      if (ordered && stays && carriers[slot] !== old && usedAt[slot]! > recent) this.holdBack(slot);
    }
  }

  /** Gives false when there is no carrier. */
  send(transfer: MtpTransfer): boolean {
    const slot = transfer.sls & (SLOTS - 1);
    if (this.hold?.slots.has(slot)) {
      this.hold.backlog.add(transfer, 'it is moving to another ASP');
      return true;
    }
    if (!this.usable) return false;
    const { carriers, usedAt } = (this.slots ??= {
      carriers: Array.from({ length: SLOTS }, (_, each) => this.natural(each)),
      usedAt: new Float64Array(SLOTS).fill(-Infinity),
    });
    usedAt[slot] = this.host.core.clock.now();
    carriers[slot]!.transfer(transfer);
    return true;
  }

  /** Sends on what is held. */
  release(): void {
    const { hold } = this;
    this.hold = undefined;
    hold?.timer.stop();
    hold?.backlog.drain((transfer) => this.host.transfer(transfer));
  }

  private natural(slot: number): Carrier | undefined {
    const { groups } = this;
    const group = groups[slot % groups.length];
    return group?.[Math.floor(slot / groups.length) % group.length];
  }

  private holdBack(slot: number): void {
    const { clock, counters } = this.host.core;
    this.hold ??= { slots: new Set(), backlog: new Backlog(counters), timer: clock.timer(() => this.release()) };
    this.hold.slots.add(slot);
    this.hold.timer.start(this.host.changeback);
  }
}
