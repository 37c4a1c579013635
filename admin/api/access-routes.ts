import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, TsleeError } from '../../base/errors.js';
import { duration } from '../../container/config-schemas.js';
import { forbidden } from '../access/access.js';
import { AUDIT_LIMITS } from '../access/limits.js';
import type { Token } from '../access/tokens.js';
import { packageRoot } from '../bundles/own-package.js';
import { entryName } from '../descriptor/node-schema.js';
import { isMap, valueAt } from '../descriptor/plain.js';
import type { Node } from '../node/node.js';
import { API_PREFIX, route, type Route } from './route.js';
import {
  auditPage,
  identity,
  loginLink,
  loginReply,
  loginRequest,
  newToken,
  role,
  tokenInfo,
} from './schemas/access.js';
import { named } from './schemas/common.js';

const TEN_YEARS_MS = 3650 * 86_400_000;
const LOG_IN = 'Log in to the console';

let version: string | undefined;
function ownVersion(): string {
  version ??= (JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string }).version;
  return version;
}

function hasSimulator({ configuration }: Node): boolean {
  return [...configuration.plan.adaptors.values()].some(({ typeName, normalised }) => {
    const associations = valueAt(normalised, ['config', 'associations']);
    return typeName === 'ss7' && isMap(associations) && 'simulator' in associations;
  });
}

export const accessRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/whoami',
    summary: "Show the caller's name and role",
    role: 'viewer',
    reply: identity,
    handle: ({ node, caller }) => ({
      name: caller.name,
      role: caller.role,
      node: node.settings.node,
      version: ownVersion(),
      demo: hasSimulator(node),
    }),
  }),
  route({
    method: 'POST',
    path: '/login',
    summary: LOG_IN,
    role: 'viewer',
    access: 'open',
    // It writes its own entry, since only it finds out who calls.
    audit: false,
    body: loginRequest,
    maxBodyBytes: 4096,
    reply: loginReply,
    async handle({ access, caller: { name, from }, body }) {
      const facts = { from, method: 'POST', path: `${API_PREFIX}/login`, summary: LOG_IN };
      const request = { with: 'token' in body ? 'token' : 'link' };
      let token: Token | undefined;
      try {
        token = await access.redeem(body, from);
        if (token.service !== undefined) throw forbidden('A token that is limited to a service cannot log in.');
      } catch (error) {
        if (error instanceof TsleeError && error.code === 'too-many') throw error;
        const refusal = { who: token?.name ?? name, status: token ? 403 : 401, error: messageOf(error) };
        await access.audit.finish(
          access.audit.entry({ ...facts, request, ...refusal }),
          token ? 'refused' : 'strangers',
        );
        throw error;
      }
      await access.audit.finish(access.audit.entry({ ...facts, request, who: token.name, status: 200 }), 'logins');
      const { secret, expiresAt } = access.sessions.issue(token);
      return { session: secret, expiresAt };
    },
  }),
  route({
    method: 'POST',
    path: '/login-links',
    summary: "Make a one-time code that logs in with the caller's role",
    role: 'viewer',
    reply: loginLink,
    handle({ access, caller }) {
      if (caller.sessionId !== undefined) throw forbidden('A session cannot make a link. Use a token.');
      const { secret, expiresAt } = access.codes.issue(access.tokenOf(caller));
      return { code: secret, expiresAt };
    },
  }),
  route({
    method: 'POST',
    path: '/logout',
    summary: 'End the session that calls',
    role: 'viewer',
    reply: z.object({ ended: z.boolean().describe('False for a token, which ends only when it is revoked') }),
    handle({ access, caller: { sessionId } }) {
      if (sessionId !== undefined) access.sessions.end(sessionId);
      return { ended: sessionId !== undefined };
    },
  }),
  route({
    method: 'GET',
    path: '/tokens',
    summary: 'List the tokens',
    role: 'admin',
    reply: z.array(tokenInfo),
    handle: ({ access }) => access.tokens.list(),
  }),
  route({
    method: 'POST',
    path: '/tokens',
    summary: 'Create a token',
    role: 'admin',
    body: z.strictObject({
      name: entryName,
      role,
      service: entryName.optional().describe("Limits it to this service's own routes"),
      expiresIn: duration({ min: 1000, max: TEN_YEARS_MS }).optional().describe('Such as 12h or 90d; else never'),
    }),
    reply: newToken,
    handle({ node, access, caller, body }) {
      if (body.service !== undefined) node.configuration.plan.service(body.service);
      return access.tokens.create({ ...body, createdBy: caller.name });
    },
  }),
  route({
    method: 'DELETE',
    path: '/tokens/:name',
    summary: 'Revoke a token, and end its sessions',
    role: 'admin',
    params: named,
    reply: named.extend({ replaced: z.boolean().describe("A new one is in the data folder's admin-token") }),
    async handle({ access: { tokens }, params: { name } }) {
      await tokens.revoke(name);
      return { name, replaced: name === tokens.first.name };
    },
  }),
  route({
    method: 'GET',
    path: '/audit',
    summary: 'Give a page of the audit log, newest first',
    role: 'admin',
    query: z.strictObject({
      search: z.string().max(200).optional().describe('Words that an entry must all hold'),
      before: z
        .string()
        .regex(/^\d{1,14}$/, "Expected the 'next' of an earlier page")
        .optional(),
      limit: z.coerce.number().int().min(1).max(AUDIT_LIMITS.page).default(50),
    }),
    reply: auditPage,
    handle: ({ access, query }) => access.audit.page(query),
  }),
];
