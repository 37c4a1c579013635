import { Option, type Command } from 'commander';
import type { z } from 'zod';
import type { AuditPage } from '../access/audit-log.js';
import type { loginLink, newToken, tokenInfo } from '../api/schemas/access.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';

type TokenInfo = z.output<typeof tokenInfo>;

function tokenTable(tokens: TokenInfo[]): string {
  const rows = tokens.map(({ name, role, service, createdAt, createdBy, expiresAt = 'never' }) => {
    const expired = Date.parse(expiresAt) <= Date.now();
    return [name, role, service, createdAt, createdBy, expired ? 'expired' : expiresAt];
  });
  return table(['NAME', 'ROLE', 'SERVICE', 'CREATED', 'BY', 'EXPIRES'], rows);
}

function auditTable({ entries, next }: AuditPage): string {
  const rows = entries.map(({ at, who, from, method, path, status, request }) => {
    const outcome = status === undefined ? 'unknown' : status < 400 ? 'done' : `refused ${status}`;
    return [at, who, from, outcome, `${method} ${path} ${JSON.stringify(request) ?? ''}`];
  });
  const list = rows.length > 0 ? table(['TIME', 'WHO', 'FROM', 'OUTCOME', 'REQUEST'], rows) : 'No entries.';
  return next === undefined ? list : `${list}\nFor older ones, add --before ${next}.`;
}

function registerTokens(token: Command): void {
  withClientFlags(token.command('list'))
    .description('list the tokens')
    .action(async (flags: ClientFlags) =>
      print(flags, await connect(flags).call<TokenInfo[]>('GET', '/tokens'), tokenTable),
    );
  withClientFlags(token.command('create'))
    .description('create a token, and print it this once')
    .argument('<name>', 'who or what will use it')
    .addOption(
      new Option('--role <role>', 'what it may do').choices(['viewer', 'operator', 'admin']).makeOptionMandatory(),
    )
    .option('--service <name>', "limit it to this service's own routes")
    .option('--expires-in <duration>', 'such as 12h or 90d (default: never)')
    .action(async (name: string, flags: ClientFlags & { role: string; service?: string; expiresIn?: string }) => {
      const body = { name, role: flags.role, service: flags.service, expiresIn: flags.expiresIn };
      const made = await connect(flags).call<z.output<typeof newToken>>('POST', '/tokens', { body });
      print(flags, made, () => made.token);
      if (!flags.json) console.error('Copy it now. The node keeps only its hash.');
    });
  withClientFlags(token.command('revoke'))
    .description('revoke a token, and end its console sessions')
    .argument('<name>', "the token's name")
    .action(async (name: string, flags: ClientFlags) => {
      const reply = await connect(flags).call<{ replaced: boolean }>('DELETE', apiPath`/tokens/${name}`);
      const fresh = reply.replaced ? " A new one is in the data folder's 'admin-token'." : '';
      print(flags, reply, () => `Revoked ${name}.${fresh}`);
    });
}

export function register(program: Command): void {
  registerTokens(program.command('token').description("manage a running node's tokens"));
  withClientFlags(program.command('console'))
    .description("print a one-time link that logs in to a running node's console")
    .action(async (flags: ClientFlags) => {
      const client = connect(flags);
      const { code, expiresAt } = await client.call<z.output<typeof loginLink>>('POST', '/login-links');
      print(flags, { url: `${client.url}/#login=${code}`, expiresAt }, ({ url }) => url);
    });
  withClientFlags(program.command('audit'))
    .description("show a running node's audit log, newest first")
    .option('--search <words>', 'only entries that hold all of these')
    .option('--before <id>', 'only entries older than this one')
    .option('--limit <count>', 'how many to show (default: 50)')
    .action(async (flags: ClientFlags & { search?: string; before?: string; limit?: string }) => {
      const query = { search: flags.search, before: flags.before, limit: flags.limit };
      print(flags, await connect(flags).call<AuditPage>('GET', '/audit', { query }), auditTable);
    });
}
