import { z } from 'zod';
import { NotFoundError } from '../../base/errors.js';
import { AlarmBoard, type Alarm } from '../../container/facilities/alarms.js';
import type { Node } from '../node/node.js';
import { route, type Route } from './route.js';
import { alarm } from './schemas/monitoring.js';

export type AlarmView = z.output<typeof alarm>;

export function alarmView({ secrets }: Node, { message, since, ...rest }: Alarm): AlarmView {
  return { ...rest, message: secrets.hide(message), since: new Date(since).toISOString() };
}

export const nodeRoutes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/node',
    summary: "Show the node's name and state, and count what is open",
    role: 'viewer',
    reply: z.object({
      name: z.string(),
      state: z.enum(['starting', 'running', 'stopping']),
      activities: z.int(),
      entities: z.int(),
      timers: z.int(),
      versions: z.int().describe('Versions of services that are loaded'),
      alarms: z.int(),
    }),
    handle: ({ node: { settings, state, container, clock } }) => ({
      name: settings.node,
      state,
      ...container.census(),
      timers: clock.timerCount,
      versions: container.services.loaded().length,
      alarms: container.part(AlarmBoard).list().length,
    }),
  }),
  route({
    method: 'GET',
    path: '/alarms',
    summary: 'List the alarms, gravest first',
    role: 'viewer',
    reply: z.array(alarm),
    handle: ({ node }) =>
      node.container
        .part(AlarmBoard)
        .list()
        .map((each) => alarmView(node, each)),
  }),
  route({
    method: 'DELETE',
    path: '/alarms/:source',
    summary: "Clear a source's alarms, or one of them",
    role: 'operator',
    params: z.object({ source: z.string() }),
    query: z.strictObject({ id: z.string().optional() }),
    reply: z.array(alarm),
    handle({ node, params: { source }, query: { id } }) {
      const board = node.container.part(AlarmBoard);
      const alarms = board.list(source).filter((each) => id === undefined || each.id === id);
      if (alarms.length === 0) {
        throw new NotFoundError(`'${source}' has no alarm${id ? ` '${id}'` : ''}. 'tslee alarm list' shows them.`);
      }
      for (const each of alarms) board.clear(source, each.id);
      return alarms.map((each) => alarmView(node, each));
    },
  }),
];
