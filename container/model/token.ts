import { ConfigError } from '../../base/errors.js';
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

/**
 * A token for one value an entity, which a class that entities share cannot have. `check` runs at deployment.
 * @internal
 */
export function entityToken<T>(
  name: string,
  make: (entity: Entity) => T,
  check?: (service: Service, wantedBy: string) => void,
): Token<T> {
  const bind = (service: Service, wantedBy: string): ((entity: Entity | undefined) => T) => {
    check?.(service, wantedBy);
    return (entity) => {
      if (entity) return make(entity);
      throw new ConfigError(
        `${wantedBy} injects ${name}, which belongs to one entity. Inject it into the SBB instead.`,
      );
    };
  };
  return { name, provision: { scope: 'entity', bind } };
}

/** Declares a value for `@Inject`, made once for each service that wants it. A test can replace it. */
export function defineToken<T>(name: string, make: () => T): Token<T> {
  return serviceToken(name, make);
}
