import { z } from 'zod';
import type { Container } from '../../container/container.js';
import type { Offer } from '../../container/management/offer.js';
import { paramsOf, shapeOf } from '../../container/management/paths.js';
import { manifest } from '../bundles/own-package.js';
import { STATUS_BY_CODE } from './errors.js';
import { SchemaBook, type Json } from './openapi-schemas.js';
import { API_PREFIX, type Route } from './route.js';
import { commandReply } from './schemas/commands.js';

/** A route of the node's, a declared route or a command. `path` is whole. */
interface Operation extends Pick<Route, 'method' | 'path' | 'summary' | 'role' | 'access' | 'params' | 'query'> {
  readonly body?: z.ZodType | string;
  readonly reply: z.ZodType | string;
  readonly tag: string;
  /** The service whose own tokens may call it. */
  readonly service?: string;
  /** The role is that of the command which is run. */
  readonly dispatches?: boolean;
}

const errorBody = z.object({
  error: z.object({
    code: z.string().describe('Stable, unlike the message'),
    message: z.string(),
    problems: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
  }),
});

const ANY_CONTENT = { '*/*': {} };
const json = (schema: Json): Json => ({ 'application/json': { schema } });

function builtIn(route: Route): Operation {
  const { root, path } = route;
  const tag = root ? 'node' : path.split('/')[1]!;
  return { ...route, path: root ? path : API_PREFIX + path, tag, dispatches: route.authorize !== undefined };
}

function declared({ owner: { kind, name }, commands, routes }: Offer): Operation[] {
  const tag = `${kind} ${name}`;
  const home = `${API_PREFIX}/${kind}s/${name}`;
  const [base, service] = kind === 'service' ? [API_PREFIX, name] : [home, undefined];
  return [
    ...routes.map((route) => ({ ...route, path: base + route.path, reply: route.reply ?? z.object({}), tag, service })),
    ...commands.map(({ name: command, summary, role, input }): Operation => {
      const path = `${home}/commands/${encodeURIComponent(command)}`;
      return { method: 'POST', path, summary, role, body: input, reply: commandReply, tag };
    }),
  ];
}

/** `names` are the path's parameters as the document has them, which may be those of another method's route. */
function parameters({ path, params, query }: Operation, names: readonly string[], book: SchemaBook): Json[] {
  const inPath = book.fields(params);
  const schemaOf = (own: string): Json => inPath.find(({ name }) => name === own)?.schema ?? { type: 'string' };
  return [
    ...paramsOf(path).map((own, at) => ({ name: names[at], in: 'path', required: true, schema: schemaOf(own) })),
    ...book.fields(query).map((field) => ({ ...field, in: 'query', description: field.schema['description'] })),
  ];
}

function accessOf({ access, role, service, dispatches }: Operation): Json {
  if (access === 'open') return { description: 'Needs no token.', security: [] };
  if (access === 'any-token') return { description: 'Takes any token.' };
  if (dispatches) return { description: 'Needs the role that the command declares.' };
  const limited = service === undefined ? '' : ` A token limited to the service '${service}' may call it.`;
  return { description: `Needs the role ${role}.${limited}`, 'x-role': role, 'x-service': service };
}

function errorResponses(book: SchemaBook): Record<string, Json> {
  const content = json(book.named('Error', errorBody));
  const codes = Object.entries({ ...STATUS_BY_CODE, internal: 500 });
  const describe = (status: number): string =>
    `Code: ${codes.flatMap(([code, each]) => (each === status ? code : [])).join(', ')}`;
  return Object.fromEntries(codes.map(([, status]) => [status, { description: describe(status), content }]));
}

/** The OpenAPI 3.1 document of these routes, and of what the container's adaptors and services declare. */
export function describeApi(routes: readonly Route[], { adaptors, services }: Container): Json {
  const book = new SchemaBook();
  const responses = errorResponses(book);
  const errors = Object.fromEntries(
    Object.keys(responses).map((status) => [status, { $ref: `#/components/responses/${status}` }]),
  );
  const content = (schema: z.ZodType | string, io: 'input' | 'output'): Json =>
    typeof schema === 'string' ? ANY_CONTENT : json(book.inline(schema, io));
  const operations = [
    ...routes.filter(({ path }) => !path.includes('*')).map(builtIn),
    ...[...adaptors.all(), ...services.all()].flatMap(({ offer }) => declared(offer)),
  ];
  const paths: Record<string, Json> = {};
  // OpenAPI forbids two paths that differ only in their parameters' names.
  const spellings = new Map<string, string>();
  const ids = new Set<string>();
  for (const operation of operations) {
    const { method, summary, tag, body, reply } = operation;
    const path = spellings.get(shapeOf(operation.path)) ?? operation.path;
    spellings.set(shapeOf(path), path);
    const words = decodeURIComponent(path.replace(API_PREFIX, '')).replace(/:/g, 'by-');
    let operationId = method.toLowerCase() + words.replace(/\W+(\w?)/g, (_, first: string) => first.toUpperCase());
    while (ids.has(operationId)) operationId += '_';
    ids.add(operationId);
    (paths[path.replace(/:(\w+)/g, '{$1}')] ??= {})[method.toLowerCase()] = {
      operationId,
      summary,
      tags: [tag],
      ...accessOf(operation),
      parameters: parameters(operation, paramsOf(path), book),
      requestBody: body && { required: book.isNeeded(body), content: content(body, 'input') },
      responses: { 200: { description: 'Done', content: content(reply, 'output') }, ...errors },
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'tslee admin API', version: manifest.version },
    security: [{ bearer: [] }],
    paths,
    components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } }, responses, schemas: book.schemas },
  };
}
