import { FakeClock } from '../../base/fake-clock.js';
import { silentLog } from '../../base/log.js';
import { MobileNetwork } from '../../simulator/mobile-network.js';
import type { MapDialog } from '../../stacks/map/dialog.js';
import { MapStack } from '../../stacks/map/stack.js';
import { TcapStack } from '../../stacks/tcap/stack.js';
import { SccpWire } from '../support/sccp-wire.js';

export type Script = (dialog: MapDialog, dialled: any) => unknown;

/** The simulator and a scripted node, back to back with no sockets. */
export function rig(script: Script) {
  const clock = new FakeClock();
  const wire = new SccpWire(true);
  const tcap = new TcapStack({ sccp: wire.b, clock, log: silentLog });
  const endings: unknown[] = [];
  new MapStack({ tcap, log: silentLog }).bind(147, {
    // A script that awaits an answer is rejected when the handset hangs up; `endings` shows that.
    onInvoke: (invoke, dialog) => void (async () => script(dialog, invoke))().catch(() => undefined),
    onEnded: (ending) => endings.push(ending),
  });
  return { clock, wire, tcap, endings, network: new MobileNetwork({ sccp: wire.a, clock }) };
}

export function end(dialog: MapDialog, dialled: any, text: string): void {
  dialog.respond(dialled, { text });
  dialog.close();
}
