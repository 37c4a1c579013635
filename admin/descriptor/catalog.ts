import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { Bundle } from '../../container/bundles/format.js';
import type { ServiceDefinition } from '../../container/services/service-definition.js';

/** A service's loaded code, and the bundle that it came from. */
export interface ServiceCode {
  readonly definition: ServiceDefinition;
  readonly bundle?: Bundle;
  /** The bundle's file. */
  readonly text?: string;
  readonly unload?: () => void;
}

/** What comes with tslee. Each is loaded only when named. */
export interface Catalog {
  readonly adaptorTypes: ReadonlyMap<string, () => Promise<AdaptorType>>;
  readonly bundles: ReadonlyMap<string, () => Promise<ServiceCode>>;
}

/** All that a descriptor can name. */
export interface Library {
  readonly catalog: Catalog;
  /** The code for a service's `bundle` key, or for its name if it has none. The same object each time. */
  codeFor(service: string, bundle: string | undefined): Promise<ServiceCode>;
}
