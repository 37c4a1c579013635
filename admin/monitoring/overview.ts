import type { z } from 'zod';
import type { Container } from '../../container/container.js';
import { AlarmBoard } from '../../container/facilities/alarms.js';
import { alarmView } from '../api/node-routes.js';
import type { overview } from '../api/schemas/monitoring.js';
import { serviceView } from '../api/service-routes.js';
import type { Node } from '../node/node.js';
import { adaptorCondition, isReady } from './adaptor-condition.js';
import { Sampler } from './sampler.js';

export type Overview = z.output<typeof overview>;

/** An event's name starts with its adaptor's type. One that is not initial comes by a link, or with one that is. */
export function heardBy(container: Container, name: string): string[] {
  const service = container.services.find(name);
  if (!service) return [];
  const linked = [...service.links.values()];
  const heard = new Set<string>();
  for (const { from, initial, type } of service.allSbbs().flatMap((sbb) => [...sbb.handlers.values()])) {
    if (from !== undefined) heard.add(from);
    else {
      for (const entity of initial ? container.adaptors.all() : linked) {
        if (type.name.startsWith(`${entity.type.type}.`)) heard.add(entity.name);
      }
    }
  }
  return [...heard];
}

export function overviewOf(node: Node, since: number): Overview {
  const { container, configuration } = node;
  const sampler = container.part(Sampler);
  const totals = sampler.totals.byName();
  const alarms = container.part(AlarmBoard).list();
  return {
    node: node.settings.node,
    ready: isReady(node),
    startedAt: new Date(sampler.startedAt).toISOString(),
    samples: sampler.since(since),
    adaptors: [...configuration.plan.adaptors.keys()].map((name) => {
      const { type, state, failure, restsOn, peers, activities: open } = adaptorCondition(node, name);
      const rate = sampler.ofAdaptor(container.adaptors.find(name)?.activities)?.rate ?? 0;
      return { name, type, state, failure, restsOn, peers, open, rate };
    }),
    services: [...configuration.plan.services.keys()].map((name) => {
      const { version, state, links } = serviceView(node, name);
      const entities = totals.get(name)?.entities ?? 0;
      return { name, version, state, links, hears: heardBy(container, name), entities, ...sampler.ofService(name) };
    }),
    alarms: alarms.map((each) => alarmView(node, each)),
  };
}
