import { z } from 'zod';
import type { Node } from '../node/node.js';
import type { Handsets } from '../tracing/handsets.js';
import { route, type Route } from './route.js';
import { handsetScreen } from './schemas/traces.js';

const params = z.object({ session: z.string() });

/** Few nodes ever need the simulator, so it is loaded on first use. */
async function handsets({ container }: Node): Promise<Handsets> {
  return container.part((await import('../tracing/handsets.js')).Handsets);
}

export const handsetRoutes: readonly Route[] = [
  route({
    method: 'POST',
    path: '/handset',
    summary: 'Dial a USSD code from a simulated handset',
    role: 'operator',
    body: z.strictObject({ msisdn: z.string().max(32), code: z.string().min(1).max(1000) }),
    reply: handsetScreen,
    handle: async ({ node, body }) => (await handsets(node)).dial(body.msisdn, body.code),
  }),
  route({
    method: 'POST',
    path: '/handset/:session',
    summary: "Answer a simulated handset's screen",
    role: 'operator',
    // A reply may be a PIN.
    audit: false,
    params,
    body: z.strictObject({ reply: z.string().max(1000) }),
    reply: handsetScreen,
    handle: async ({ node, params: { session }, body }) => (await handsets(node)).reply(session, body.reply),
  }),
  route({
    method: 'DELETE',
    path: '/handset/:session',
    summary: 'Hang up a simulated handset',
    role: 'operator',
    audit: false,
    params,
    reply: handsetScreen,
    handle: async ({ node, params: { session } }) => (await handsets(node)).hangUp(session),
  }),
];
