import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { ServiceDefinition } from '../../container/services/service-definition.js';

/** What a descriptor can name. Each is loaded only when named. */
export interface Catalog {
  readonly adaptorTypes: ReadonlyMap<string, () => Promise<AdaptorType>>;
  readonly bundles: ReadonlyMap<string, () => Promise<ServiceDefinition>>;
}
