import { z } from 'zod';
import { toMs } from '../../base/duration.js';
import { ConfigError, messageOf } from '../../base/errors.js';
import type { CommandDefinition, CommandOptions, Role, RouteDefinition } from './declarations.js';
import { MANAGEMENT_LIMITS } from './limits.js';
import { paramsOf, ROUTE_PATH, shapeOf, stepsOf } from './paths.js';

interface Settled {
  /** Such as `the command 'load'`. */
  readonly label: string;
  readonly role: Role;
  readonly timeout: number;
}

export type CheckedCommand = CommandDefinition & Settled & { readonly input: z.ZodObject };
export type CheckedRoute = RouteDefinition & Settled & { readonly steps: readonly string[] };

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const COMMAND_NAME = /^(?=.{1,64}$)[a-z][a-z0-9]*([ -][a-z0-9]+)*$/;
const NO_INPUT = z.strictObject({});

function demand(holds: boolean, label: string, fault: string): void {
  if (!holds) throw new ConfigError(`In ${label}: ${fault}`);
}

function settle(label: string, options: CommandOptions & { handle: unknown }, usualRole: Role): Settled {
  const { summary, role = usualRole, timeout = MANAGEMENT_LIMITS.timeout, handle } = options;
  demand(typeof summary === 'string' && summary !== '', label, 'give it a summary of one line.');
  demand(typeof handle === 'function', label, 'it has no handler.');
  demand(['viewer', 'operator', 'admin'].includes(role), label, 'its role must be viewer, operator or admin.');
  const ms = toMs(timeout);
  const most = MANAGEMENT_LIMITS.longestTimeout;
  demand(ms > 0 && ms <= most, label, `its timeout must be above 0, and ${most / 1000}s at most.`);
  return { label, role, timeout: ms };
}

function checkSchema(label: string, key: string, schema: unknown, object: boolean): void {
  if (schema === undefined || (schema === 'raw' && !object)) return;
  const fits = schema instanceof (object ? z.ZodObject : z.ZodType);
  demand(fits, label, `'${key}' must be ${object ? 'a z.object({ … })' : "a schema, or 'raw'"}.`);
  try {
    z.toJSONSchema(schema as z.ZodType, { io: key === 'reply' ? 'output' : 'input', unrepresentable: 'any' });
  } catch (error) {
    demand(false, label, `'${key}' cannot be described as JSON Schema: ${messageOf(error)}`);
  }
}

function checkList<T extends Settled>(all: readonly T[], keyOf: (each: T) => string): void {
  const most = MANAGEMENT_LIMITS.declarations;
  const seen = new Set<string>();
  for (const each of all) {
    demand(seen.size < most, each.label, `there can be ${most} at most.`);
    demand(!seen.has(keyOf(each)), each.label, 'it is declared twice. Rename one.');
    seen.add(keyOf(each));
  }
}

/** Gives them with their defaults, by name. Throws `ConfigError` for the first that is wrong. */
export function checkCommands(owner: string, commands: readonly CommandDefinition[]): CheckedCommand[] {
  const checked = commands.map((command) => {
    const label = `the command '${command.name}' of ${owner}`;
    demand(COMMAND_NAME.test(command.name), label, "name it in lower-case words, such as 'load' or 'rule add'.");
    checkSchema(label, 'input', command.input, true);
    return { ...command, ...settle(label, command, 'operator'), input: command.input ?? NO_INPUT };
  });
  checkList(checked, ({ name }) => name);
  return checked.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Gives them with their defaults, in the order in which to try them. Throws `ConfigError` for the first that is wrong. */
export function checkRoutes(
  owner: string,
  routes: readonly RouteDefinition[],
  reserved: readonly string[],
): CheckedRoute[] {
  const checked = routes.map((route) => {
    const { method, path } = route;
    const label = `the route ${method} ${path} of ${owner}`;
    demand(METHODS.includes(method), label, `its method must be one of ${METHODS.join(', ')}.`);
    demand(ROUTE_PATH.test(path), label, "write a path that starts with a word, such as '/accounts/:msisdn'.");
    const steps = stepsOf(path);
    demand(!reserved.includes(steps[0]!), label, `'/${steps[0]}' belongs to the node. Choose another path.`);
    demand(method !== 'GET' || route.body === undefined, label, 'a GET has no body. Use query.');
    for (const key of ['params', 'query'] as const) checkSchema(label, key, route[key], true);
    for (const key of ['body', 'reply'] as const) checkSchema(label, key, route[key], false);
    const [named, given] = [paramsOf(path), Object.keys(route.params?.shape ?? {})].map((it) => it.sort().join(', '));
    demand(named === given, label, `its path has the parameters (${named}), but 'params' has (${given}).`);
    return { ...route, ...settle(label, route, method === 'GET' ? 'viewer' : 'operator'), steps };
  });
  checkList(checked, ({ method, path }) => `${method} ${shapeOf(path)}`);
  return checked.sort((a, b) => (shapeOf(a.path) < shapeOf(b.path) ? 1 : -1));
}
