import { FakeClock } from '../../base/fake-clock.js';
import type { Log } from '../../base/log.js';
import { sccpConfig } from '../../resource-adaptors/ss7/sccp-config.js';
import { sccpSettings } from '../../resource-adaptors/ss7/sccp-settings.js';
import type { MtpTransfer } from '../../stacks/mtp/service.js';
import { encodeSccp } from '../../stacks/sccp/codec.js';
import { RuleTable } from '../../stacks/sccp/rules.js';
import type { SccpAddress } from '../../stacks/sccp/service.js';
import type { SccpSettings } from '../../stacks/sccp/settings.js';
import { SccpStack } from '../../stacks/sccp/stack.js';
import { percentile, ratios, type Figure, type Row } from '../harness/row.js';

const [FEW, MANY] = [100, 100_000];
/** Both tables get this many different numbers, spread over all their rules, so that no cache of ours flatters one. */
const NUMBERS = 100_000;
const SLICE = 10_000;

const quiet = { info() {}, warn() {} } as unknown as Log;
const prefixOf = (rule: number): string => String(10_000_000 + ((rule * 48_271_013) % 89_999_999));

interface Side {
  lookUp(i: number): void;
  relay(i: number): void;
  readonly change: () => void;
}

function side(count: number): Side {
  const rules = Array.from({ length: count }, (_, i) => ({
    digits: `${prefixOf(i)}/*`,
    primary: { pointCode: 10 + (i % 50) },
  }));
  const settings = (): SccpSettings =>
    sccpSettings({ pointCode: 2, networkIndicator: 2, sccp: sccpConfig.parse({ rules: { ...rules } }) });
  const mtp = { bind: () => () => undefined, transfer: () => undefined };
  const stack = new SccpStack({ ...settings(), mtp, clock: new FakeClock(), log: quiet });
  const table = new RuleTable(settings().rules!);
  const addresses = Array.from({ length: NUMBERS }, (_, i): SccpAddress => {
    const digits = Buffer.from(prefixOf((i * 7919) % count) + String(i).padStart(5, '0')).toString();
    return { routeOn: 'gt', ssn: 6, globalTitle: { digits, translationType: 0, numberingPlan: 1, natureOfAddress: 4 } };
  });
  const transfers = addresses.map((called): MtpTransfer => {
    const data = encodeSccp({
      type: 'XUDT',
      called,
      calling: { routeOn: 'ssn', pointCode: 1, ssn: 8 },
      data: Buffer.alloc(100),
    });
    return { opc: 1, dpc: 2, si: 3, ni: 2, mp: 0, sls: 0, data, path: undefined };
  });
  return {
    lookUp(i: number): void {
      if (!table.find(addresses[i]!, 'remote')) throw new Error('A number matched no rule.');
    },
    relay(i: number): void {
      stack.onTransfer(transfers[i]!);
      if (stack.counters.relayed !== stack.counters.received) throw new Error('A message was not relayed.');
    },
    change: () => stack.reconfigure(settings()),
  };
}

/** Of CPU, so that other programs on the machine do not count. */
function milliseconds(work: () => void): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Nanoseconds a step for each side: the median of slices that alternate, so that both meet the same machine. */
function race(steps: ((i: number) => void)[]): number[] {
  const times = steps.map((): number[] => []);
  for (let from = 0; from < 2 * NUMBERS; from += SLICE) {
    for (const [at, step] of steps.entries()) {
      const slice = (): void => {
        for (let i = from; i < from + SLICE; i++) step(i % NUMBERS);
      };
      times[at]!.push((milliseconds(slice) * 1e6) / SLICE);
    }
  }
  return times.map((each) => percentile(each, 0.5));
}

export const gtt: Row = {
  about: 'global title translation with 100 rules and with 100,000',
  run({ runs }) {
    const [few, many] = [side(FEW), side(MANY)];
    const each = <T>(measure: () => T): T[] => Array.from({ length: runs }, measure);
    const compare = (name: 'lookUp' | 'relay', aim?: number): Figure[] => {
      const results = each(() => race([(i) => few[name](i), (i) => many[name](i)]));
      const [small, large] = [results.map(([time]) => time!), results.map(([, time]) => time!)];
      return [
        { name: `${name} 100`, unit: 'ns', values: small },
        { name: `${name} 100,000`, unit: 'ns', values: large },
        { name: `${name} ratio`, unit: '×', values: ratios(large, small), aim },
      ];
    };
    const figures = [...compare('lookUp'), ...compare('relay', 1.2)];
    const values = each(() => milliseconds(many.change));
    return Promise.resolve([...figures, { name: 'change', unit: 'ms to check and apply 100,000 rules', values }]);
  },
};
