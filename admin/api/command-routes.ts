import { z } from 'zod';
import { TsleeError, UnavailableError } from '../../base/errors.js';
import type { Offer } from '../../container/management/offer.js';
import { inputJsonSchema } from '../descriptor/shape.js';
import type { Node } from '../node/node.js';
import { route, type Caller, type Role, type Route } from './route.js';
import { role } from './schemas/access.js';
import { commandInfo, commandReply, serviceStatus } from './schemas/commands.js';
import { named } from './schemas/common.js';

type Section = 'adaptors' | 'services';

/** Throws `NotFoundError` for an unknown name. Gives nothing for an entry that a fault keeps from running. */
function offerOf({ container, configuration: { plan } }: Node, section: Section, name: string): Offer | undefined {
  if (section === 'adaptors') plan.adaptor(name);
  else plan.service(name);
  return container[section].find(name)?.offer;
}

function runningOffer(node: Node, section: Section, name: string): Offer {
  const offer = offerOf(node, section, name);
  if (!offer) throw new UnavailableError(`'${name}' is not running. Its alarm says why.`);
  return offer;
}

/** A deployment can change what a request needs while its body is still arriving, so handlers ask again. */
export function confirmAllowed(caller: Caller, needed: Role, service?: string): void {
  const ranks = role.options.indexOf(caller.role) >= role.options.indexOf(needed);
  if (ranks && (caller.service === undefined || caller.service === service)) return;
  throw new TsleeError('forbidden', 'A deployment has just changed who may call this.');
}

export function withoutSecrets({ secrets }: Node, value: unknown): unknown {
  const hide = (_key: string, each: unknown): unknown => (typeof each === 'string' ? secrets.hide(each) : each);
  return value === undefined ? undefined : JSON.parse(JSON.stringify(value), hide);
}

function routesOf(section: Section, noun: string): Route[] {
  return [
    route({
      method: 'GET',
      path: `/${section}/:name/commands`,
      summary: `List the commands of ${noun}`,
      role: 'viewer',
      params: named,
      reply: z.array(commandInfo),
      handle: ({ node, params }) =>
        (offerOf(node, section, params.name)?.commands ?? []).map(({ name, summary, role, input }) => ({
          name,
          summary,
          role,
          input: inputJsonSchema(input),
        })),
    }),
    route({
      method: 'POST',
      path: `/${section}/:name/commands/:command`,
      summary: `Run a command of ${noun}`,
      role: 'operator',
      authorize({ node, params }) {
        const commands = node.container[section].find(params['name']!)?.offer.commands;
        const command = commands?.find(({ name }) => name === params['command']);
        // The handler says which name is unknown, and suggests one.
        if (!command) return { role: 'operator', summary: `Run a command of ${noun}`, changes: false };
        return { role: command.role, summary: command.summary, changes: true, body: command.input };
      },
      params: named.extend({ command: z.string() }),
      body: z.unknown().describe("As the command's input schema says"),
      reply: commandReply,
      async handle({ node, caller, params: { name, command }, body }) {
        const offer = runningOffer(node, section, name);
        confirmAllowed(caller, offer.command(command).role);
        return { result: withoutSecrets(node, await offer.run(command, body)) };
      },
    }),
  ];
}

export const commandRoutes: readonly Route[] = [
  ...routesOf('adaptors', 'an adaptor entity'),
  ...routesOf('services', 'a service'),
  route({
    method: 'GET',
    path: '/services/:name/status',
    summary: 'Show what a service says of itself',
    role: 'viewer',
    params: named,
    reply: serviceStatus,
    async handle({ node, params }) {
      const facts = await runningOffer(node, 'services', params.name).facts();
      return { facts: withoutSecrets(node, facts) } as z.input<typeof serviceStatus>;
    },
  }),
];
