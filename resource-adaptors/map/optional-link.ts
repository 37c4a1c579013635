import { EntityLinkUser } from '../../container/adaptors/link.js';
import type { Token } from '../../container/index.js';
import { MapAdaptor } from './adaptor.js';
import type { MapLink } from './map-link.js';

/**
 * For `@Inject`: what `@Link(MapAdaptor)` supplies, or undefined where the link `map` is unbound and no entity has that
 * name. It lets a service that only sometimes opens dialogs be deployed anywhere.
 */
export const OptionalMapLink: Token<MapLink | undefined> = {
  name: 'OptionalMapLink',
  provision: {
    scope: 'entity',
    bind(service, wantedBy) {
      const { type } = MapAdaptor;
      const bound = service['spec'].links?.[type] !== undefined;
      if (!bound && service.container.adaptors.find(type)?.type.type !== type) return () => undefined;
      const adaptor = service.resolveLink(type, type, wantedBy);
      return (entity) => adaptor.link(new EntityLinkUser(entity, adaptor.name)) as MapLink;
    },
  },
};
