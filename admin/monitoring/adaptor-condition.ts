import { messageOf } from '../../base/errors.js';
import type { AdaptorEntity } from '../../container/adaptors/adaptor-entity.js';
import type { AdaptorStatus, PeerStatus } from '../../container/adaptors/adaptor-type.js';
import type { Node } from '../node/node.js';
import { lowersOf, sourceOf, unplaced } from '../node/plan.js';

/** How an adaptor entity is doing, with nothing of its configuration. */
export interface AdaptorCondition extends Required<Omit<AdaptorStatus, 'peers'>> {
  readonly name: string;
  readonly type: string | undefined;
  readonly state: 'active' | 'draining' | 'inactive' | 'failed';
  readonly failure: string | undefined;
  readonly restsOn: string[];
  readonly activities: number;
  readonly peers: PeerStatus[];
}

/** One adaptor's faulty `status` must not blind the operator to the rest. */
function statusOf(entity: AdaptorEntity | undefined): AdaptorStatus & { fault?: string } {
  try {
    return entity?.status() ?? {};
  } catch (error) {
    return { fault: `Its status() failed: ${messageOf(error)}` };
  }
}

const finite = (figures: AdaptorStatus['counters'] = {}): Record<string, number> =>
  Object.fromEntries(Object.entries(figures).filter(([, value]) => Number.isFinite(value)));

export function adaptorCondition({ configuration, container, secrets }: Node, name: string): AdaptorCondition {
  const entry = configuration.plan.adaptor(name);
  const entity = container.adaptors.find(name);
  const faults = configuration.plan.faults.get(sourceOf(entry.path));
  const failure = faults ? unplaced(faults).message : entity?.failure;
  const { listening = {}, peers = [], counters, gauges, fault } = statusOf(entity);
  const state = entity?.state === 'stopping' ? 'draining' : (entity?.state ?? 'inactive');
  const trouble = failure ?? fault;
  return {
    name,
    type: entry.typeName,
    state: failure !== undefined && state === 'inactive' ? 'failed' : state,
    failure: trouble && secrets.hide(trouble),
    restsOn: lowersOf(entry),
    activities: entity?.activities.open.size ?? 0,
    listening,
    peers: peers.map((each) => ({ ...each, reason: each.reason && secrets.hide(each.reason) })),
    counters: finite(counters),
    gauges: finite(gauges),
  };
}

/** Whether the node is running, with every adaptor entity that is wanted active so. */
export function isReady({ state, configuration, container }: Node): boolean {
  if (state !== 'running') return false;
  const wanted = [...configuration.plan.adaptors.values()].filter(({ active }) => active);
  return wanted.every(({ name }) => container.adaptors.find(name)?.state === 'active');
}
