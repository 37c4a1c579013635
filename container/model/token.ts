import type { Entity } from '../routing/entity.js';
import type { Service } from '../services/service.js';

/** How a token's value is made. `bind` runs at deployment, and throws `ConfigError` for what cannot be wired. */
export type Provision<T> =
  | { readonly scope: 'service'; bind(service: Service, wantedBy: string): T }
  | { readonly scope: 'entity'; bind(service: Service, wantedBy: string): (entity: Entity | undefined) => T };

/** Names something that `@Inject` can supply. */
export interface Token<T> {
  readonly name: string;
  /** For the compiler only; never present. */
  readonly value?: T;
  /** @internal */
  readonly provision: Provision<T>;
}

/**
 * A token for one value a service.
 * @internal
 */
export function serviceToken<T>(name: string, bind: (service: Service, wantedBy: string) => T): Token<T> {
  return { name, provision: { scope: 'service', bind } };
}

/** Declares a value for `@Inject`, made once for each service that wants it. A test can replace it. */
export function defineToken<T>(name: string, make: () => T): Token<T> {
  return serviceToken(name, make);
}
