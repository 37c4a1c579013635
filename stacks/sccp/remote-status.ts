import type { Timer } from '../../base/clock.js';
import type { Core } from './core.js';
import type { RemoteSubsystem, SccpView } from './settings.js';
import { MANAGEMENT_SSN } from './subsystems.js';

/** Past this, only subsystems that are configured become prohibited. */
export const MAX_PROHIBITED = 10_000;

/** A prohibited subsystem and its test. Subsystem 1 stands for the whole of a point's SCCP. */
interface Test {
  readonly pointCode: number;
  readonly ssn: number;
  timer: Timer | undefined;
  waitMs: number;
  /** Whether a test has gone out since MTP last said that the point's SCCP is unavailable. */
  unchallenged: boolean;
}

const keyOf = (pointCode: number, ssn: number): number => pointCode * 256 + ssn;

/** Which remote subsystems are prohibited, and the tests that find when they are back (Q.714 §5.2 to §5.3.4). */
export class RemoteStatus {
  private readonly tests = new Map<number, Test>();

  constructor(
    private readonly core: Core,
    private readonly sendTest: (pointCode: number, ssn: number) => boolean,
  ) {}

  isProhibited(pointCode: number, ssn: number): boolean {
    return this.tests.size > 0 && this.tests.has(keyOf(pointCode, ssn));
  }

  prohibit(pointCode: number, ssn: number): void {
    const { tables, clock, log } = this.core;
    const running = this.tests.get(keyOf(pointCode, ssn));
    if (running) return void (running.unchallenged = false);
    const isListed = (): boolean => this.listed().some((one) => one.pointCode === pointCode && one.ssn === ssn);
    if (this.tests.size >= MAX_PROHIBITED && !isListed()) return;
    const test: Test = { pointCode, ssn, timer: undefined, waitMs: tables.timers.subsystemTest, unchallenged: false };
    (test.timer = clock.timer(this.onDue, test)).start(test.waitMs);
    this.tests.set(keyOf(pointCode, ssn), test);
    log.info({ pointCode, ssn }, 'a remote subsystem is prohibited');
  }

  allow(pointCode: number, ssn: number): void {
    const test = this.tests.get(keyOf(pointCode, ssn));
    if (!test) return;
    this.end(test);
    this.core.log.info({ pointCode, ssn }, 'a remote subsystem is allowed');
  }

  /** MTP now speaks for the whole point, so its tests end. */
  onPause(pointCode: number): void {
    for (const test of this.tests.values()) if (test.pointCode === pointCode) this.end(test);
  }

  onResume(pointCode: number): void {
    this.onPause(pointCode);
    for (const { pointCode: at, ssn, prohibitedOnResume } of this.listed()) {
      if (at !== pointCode || !prohibitedOnResume) continue;
      this.prohibit(pointCode, ssn);
      this.sendTest(pointCode, ssn);
    }
  }

  clear(): void {
    for (const test of this.tests.values()) this.end(test);
  }

  view(): Omit<SccpView, 'localSubsystems'> {
    const known = [...this.listed(), ...this.tests.values()];
    const points = new Set([...(this.core.tables.settings.remotePoints ?? []), ...known.map((one) => one.pointCode)]);
    const subsystems = new Map(known.map((one) => [keyOf(one.pointCode, one.ssn), one]));
    const sccpAllowed = (pointCode: number): boolean => !this.isProhibited(pointCode, MANAGEMENT_SSN);
    return {
      remotePoints: [...points].map((pointCode) => ({
        pointCode,
        reachable: this.core.reaches(pointCode),
        sccpAllowed: sccpAllowed(pointCode),
      })),
      remoteSubsystems: [...subsystems.values()]
        .filter(({ ssn }) => ssn !== MANAGEMENT_SSN)
        .map(({ pointCode, ssn }) => {
          const underTest = this.isProhibited(pointCode, ssn);
          return {
            pointCode,
            ssn,
            allowed: !underTest && sccpAllowed(pointCode) && this.core.reaches(pointCode),
            underTest,
          };
        }),
    };
  }

  private listed(): readonly RemoteSubsystem[] {
    return this.core.tables.settings.remoteSubsystems ?? [];
  }

  private readonly onDue = (test: Test): void => {
    // §5.3.4.2: an SCCP is back when a test of it draws no new complaint from MTP.
    if (test.ssn === MANAGEMENT_SSN && test.unchallenged) return this.allow(test.pointCode, test.ssn);
    const { timers, parameters } = this.core.tables;
    test.waitMs = Math.min(
      test.waitMs * parameters.subsystemTestFactor,
      Math.max(timers.subsystemTestMax, timers.subsystemTest),
    );
    test.timer!.start(test.waitMs);
    test.unchallenged = true;
    if (!this.sendTest(test.pointCode, test.ssn)) test.unchallenged = false;
  };

  private end({ pointCode, ssn, timer }: Test): void {
    timer?.stop();
    this.tests.delete(keyOf(pointCode, ssn));
  }
}
