import { z } from 'zod';
import { toJson, type Fields } from '../../container/profiles/fields.js';
import { FILE_FORMATS } from '../../container/profiles/files/write.js';
import { PROFILE_LIMITS } from '../../container/profiles/limits.js';
import { ManagedTable } from '../../container/profiles/managed-table.js';
import { Tables } from '../../container/profiles/tables.js';
import type { Node } from '../node/node.js';
import { route, type Route } from './route.js';

const CONTENT_TYPES = { csv: 'text/csv', json: 'application/json', jsonl: 'application/jsonl' };

const text = z
  .string()
  .max(PROFILE_LIMITS.keyLength)
  .regex(/^[^\0]*$/, 'Expected no NUL');
const flag = z.stringbool().optional();
const mode = z.enum(['merge', 'replace']);
const names = z.array(z.string());
const fields = z.record(z.string(), z.unknown());
const ofTable = z.object({ table: text });
const ofRow = ofTable.extend({ key: text });
export const importReport = z.object({
  mode,
  dryRun: z.boolean(),
  rows: z.int(),
  added: z.int(),
  updated: z.int(),
  removed: z.int(),
});
export const tableSummary = z.object({
  name: z.string(),
  key: z.string(),
  rows: z.int(),
  indexes: names,
  unique: names,
  secret: names,
  services: names,
  schema: fields,
});

async function open({ container }: Node, name: string): Promise<ManagedTable> {
  return new ManagedTable(await container.part(Tables).open(name));
}

/** With dates and bigints as text. */
const plain = <Value extends object>(value: Value): Value => JSON.parse(toJson(value)) as Value;

function setRoute(method: 'PUT' | 'PATCH', about: string): Route {
  return route({
    method,
    path: '/profiles/:table/rows/:key',
    summary: about,
    role: 'operator',
    params: ofRow,
    body: fields,
    reply: fields,
    async handle({ node, params, body }): Promise<Fields> {
      const table = await open(node, params.table);
      return plain(await table.set(params.key, body, method === 'PUT' ? 'replace' : 'merge'));
    },
  });
}

export const profileRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/profiles',
    summary: 'Lists the profile tables',
    role: 'viewer',
    reply: z.array(tableSummary),
    async handle({ node }) {
      const all = await node.container.part(Tables).names();
      return Promise.all(all.map(async (name) => (await open(node, name)).summary()));
    },
  }),
  route({
    method: 'GET',
    path: '/profiles/:table',
    summary: 'Describes a profile table, with its JSON Schema',
    role: 'viewer',
    params: ofTable,
    reply: tableSummary,
    handle: async ({ node, params }) => (await open(node, params.table)).summary(),
  }),
  route({
    method: 'DELETE',
    path: '/profiles/:table',
    summary: 'Removes a profile table that no service uses, with its rows',
    role: 'admin',
    params: ofTable,
    reply: z.object({ dropped: z.string() }),
    async handle({ node, params }) {
      await (await node.container.part(Tables).open(params.table)).drop();
      return { dropped: params.table };
    },
  }),
  route({
    method: 'GET',
    path: '/profiles/:table/rows',
    summary: 'Gives a page of rows: all, by a prefix of the key, or by an index',
    role: 'viewer',
    params: ofTable,
    query: z.strictObject({ prefix: text, index: text, value: text, after: text, limit: z.coerce.number() }).partial(),
    reply: z.object({ rows: z.array(fields), next: z.string().optional() }),
    handle: async ({ node, params, query }) => plain(await (await open(node, params.table)).search(query)),
  }),
  route({
    method: 'GET',
    path: '/profiles/:table/rows/:key',
    summary: 'Gives a row',
    role: 'viewer',
    params: ofRow,
    reply: fields,
    handle: async ({ node, params }) => plain(await (await open(node, params.table)).get(params.key)),
  }),
  route({
    method: 'POST',
    path: '/profiles/:table/rows',
    summary: 'Adds a row that is not there yet',
    role: 'operator',
    params: ofTable,
    body: fields,
    reply: fields,
    handle: async ({ node, params, body }) => plain(await (await open(node, params.table)).insert(body)),
  }),
  setRoute('PUT', 'Adds or replaces a row'),
  setRoute('PATCH', 'Changes some fields of a row, adding it if need be'),
  route({
    method: 'DELETE',
    path: '/profiles/:table/rows/:key',
    summary: 'Deletes a row',
    role: 'operator',
    params: ofRow,
    reply: z.object({ deleted: z.string() }),
    async handle({ node, params }) {
      await (await open(node, params.table)).delete(params.key);
      return { deleted: params.key };
    },
  }),
  route({
    method: 'POST',
    path: '/profiles/:table/import',
    summary: 'Imports a CSV, JSON or JSON Lines file, all or nothing',
    role: 'operator',
    params: ofTable,
    query: z
      .strictObject({
        mode,
        dryRun: flag,
        encoding: text,
        decimal: z.enum(['point', 'comma']),
        ignoreUnknown: flag,
        file: text,
      })
      .partial(),
    body: 'bytes',
    maxBodyBytes: PROFILE_LIMITS.importBytes,
    reply: importReport,
    async handle({ node, params, query, body }) {
      const decimal = query.decimal && (query.decimal === 'point' ? '.' : ',');
      return (await open(node, params.table)).import(body, { ...query, decimal });
    },
  }),
  route({
    method: 'GET',
    path: '/profiles/:table/export',
    summary: 'Streams all rows as CSV, JSON or JSON Lines',
    role: 'viewer',
    params: ofTable,
    query: z.strictObject({ format: z.enum(FILE_FORMATS).default('csv'), plain: flag }),
    reply: 'stream',
    handle: async ({ node, params, query }) => ({
      contentType: `${CONTENT_TYPES[query.format]}; charset=utf-8`,
      chunks: (await open(node, params.table)).export(query),
    }),
  }),
];
