import { Profiles, Route, z, type ProfileTable, type RouteRequest } from 'tslee';
import { Accounts, type Account } from './accounts.js';

const params = Accounts.schema.pick({ msisdn: true });
const body = z.strictObject({ amount: z.int().min(1).max(1_000_000).describe('In pence') });
const reply = z.object({ msisdn: z.string(), balance: z.int().describe('In pence') });

type TopUp = RouteRequest<z.infer<typeof params>, undefined, z.infer<typeof body>>;

/** What a shop's till would call. */
export class TopUps {
  constructor(@Profiles(Accounts) private readonly accounts: ProfileTable<Account>) {}

  @Route('POST', '/accounts/:msisdn/top-up', { summary: 'Add credit to an account', params, body, reply, audit: true })
  topUp({ params: { msisdn }, body: { amount } }: TopUp): Promise<Account> {
    return this.accounts.update(msisdn, (account) => ({ ...account, balance: account.balance + amount }));
  }
}
