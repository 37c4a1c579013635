import { TsleeError } from '../../base/errors.js';
import { connectAs } from './sim-connect.js';
import { Keypad, playSession } from './sim-keypad.js';
import type { SimFlags } from './sim.js';

const HELP = 'Dial a code, such as *100#. An empty reply hangs up, and Ctrl-D leaves.';

export async function handset(flags: SimFlags): Promise<void> {
  let connection = await connectAs(flags);
  const keypad = new Keypad();
  try {
    const { msisdn } = connection.network.handset(flags.from);
    process.stdout.write(`Handset +${msisdn}, on the node at ${connection.address}.\n${HELP}\n`);
    for (;;) {
      process.stdout.write('\n');
      const code = (await keypad.read('  dial> '))?.trim();
      if (code === undefined || /^(q|quit|exit)$/i.test(code)) return;
      try {
        if (!/^[*#\d]/.test(code)) throw new TsleeError('usage', HELP);
        // The node may have been restarted since the last call.
        if (connection.lost.aborted) connection = await connectAs(flags);
        await playSession(connection.network.handset(flags.from), code, keypad);
      } catch (error) {
        if (!(error instanceof TsleeError)) throw error;
        process.stdout.write(`  ${error.message}\n`);
      }
    }
  } finally {
    keypad.close();
    await connection.close();
  }
}
