import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import { readDefinition } from '../../container/services/service-definition.js';
import type { Catalog } from '../descriptor/catalog.js';

type Load = () => Promise<Record<string, unknown>>;

const ADAPTORS: Record<string, Load> = {
  ss7: () => import('../../resource-adaptors/ss7/index.js'),
  map: () => import('../../resource-adaptors/map/index.js'),
  http: () => import('../../resource-adaptors/http/index.js'),
};

const SERVICES: Record<string, Load> = {
  'ussd-gateway': () => import('../../services/ussd-gateway/index.js'),
  'demo-balance': () => import('../../services/demo-balance/index.js'),
  'demo-echo': () => import('../../services/demo-echo/index.js'),
  'demo-web-app': () => import('../../services/demo-web-app/index.js'),
};

function adaptorIn(name: string, exported: Record<string, unknown>): AdaptorType {
  const types = Object.values(exported) as Partial<AdaptorType>[];
  return types.find((each) => each.type === name && each.create) as AdaptorType;
}

function lazily<T>(
  table: Record<string, Load>,
  read: (name: string, exported: Record<string, unknown>) => T,
): Map<string, () => Promise<T>> {
  return new Map(Object.entries(table).map(([name, load]) => [name, async () => read(name, await load())]));
}

/** The adaptor types and services that come with tslee. */
export const shipped: Catalog = {
  adaptorTypes: lazily(ADAPTORS, adaptorIn),
  bundles: lazily(SERVICES, readDefinition),
};
