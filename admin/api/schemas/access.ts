import { z } from 'zod';
import { time } from './common.js';

export const role = z.enum(['viewer', 'operator', 'admin']);

/** GET /whoami */
export const identity = z.object({ name: z.string(), role, node: z.string(), version: z.string(), demo: z.boolean() });

/** POST /login, with a token or with the one-time code of a printed link. */
export const loginRequest = z.union([z.strictObject({ token: z.string() }), z.strictObject({ code: z.string() })]);
export const loginReply = z.object({ session: z.string().describe('Send it as a bearer token'), expiresAt: time });

/** POST /login-links. The link is the node's URL, then `/#login=` and the code. */
export const loginLink = z.object({ code: z.string(), expiresAt: time });

/** GET /tokens */
export const tokenInfo = z.object({
  name: z.string(),
  role,
  service: z.string().optional().describe("If present, it opens only this service's own routes"),
  createdAt: time,
  createdBy: z.string().optional(),
  expiresAt: time.optional(),
});

/** POST /tokens. The token itself is in this reply and nowhere else. */
export const newToken = tokenInfo.extend({ token: z.string() });

export const auditEntry = z.object({
  id: z.string(),
  at: time,
  who: z.string(),
  from: z.string().describe("The client's address"),
  method: z.string(),
  path: z.string(),
  summary: z.string(),
  request: z.unknown().optional().describe('Its query and body, with secrets masked'),
  status: z.int().optional().describe('Absent if the node ended before it answered'),
  error: z.string().optional(),
});

/** GET /audit?search=&before=&limit=, newest first. Give `next` as `before` for older entries. */
export const auditPage = z.object({ entries: z.array(auditEntry), next: z.string().optional() });
