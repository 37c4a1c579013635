export interface Account {
  readonly balance: string;
  readonly tariff: string;
}

const ACCOUNTS = new Map<string, Account>([
  ['447700900001', { balance: '12.50', tariff: 'Standard' }],
  ['447700900002', { balance: '0.75', tariff: 'Pay as you go' }],
  ['447700900003', { balance: '240.00', tariff: 'Business' }],
]);

/** For every other number, so that any caller sees the menu. */
const GUEST: Account = { balance: '5.00', tariff: 'Guest' };

export function accountOf(msisdn: string): Account {
  return ACCOUNTS.get(msisdn) ?? GUEST;
}
