import { OnEvent, Sbb } from 'tslee';
import { UssdDialled, type UssdSession } from 'tslee/map';
import { accountOf } from './accounts.js';

/** A menu, in straight-line code. */
@Sbb('balance')
export class BalanceSbb {
  @OnEvent(UssdDialled, { initial: (dialled) => dialled.code === '*100#' })
  async onDialled(dialled: UssdDialled, session: UssdSession): Promise<void> {
    const account = accountOf(dialled.msisdn);
    const choice = await session.ask('1 Balance\n2 Tariff');
    if (choice === '1') session.end(`Balance: ${account.balance}`);
    else if (choice === '2') session.end(`Tariff: ${account.tariff}`);
    else session.end('Invalid choice');
  }
}
