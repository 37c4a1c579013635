import { afterEach } from '@jest/globals';
import { FakeClock } from '../../../base/fake-clock.js';
import {
  Batches,
  Inject,
  Profiles,
  Sbb,
  OnEvent,
  defineEvent,
  type ProfilesType,
  type ProfileTable,
} from '../../../container/index.js';
import type { ExportOptions } from '../../../container/profiles/files/write.js';
import type { ImportOptions } from '../../../container/profiles/import.js';
import { ManagedTable } from '../../../container/profiles/managed-table.js';
import { Tables } from '../../../container/profiles/tables.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import { openMemoryStore } from '../../../container/store/memory-store.js';
import type { Store } from '../../../container/store/store.js';
import { toyContainer } from '../../support/toy-container.js';

const stores = new Set<Store>();
afterEach(async () => {
  for (const store of stores) await store.close();
  stores.clear();
});

const Never = defineEvent('test.Never');

/** A container with a store. Give it another rig's store for a restart. */
export async function profileRig(store: Store = openMemoryStore({ clock: new FakeClock() })) {
  stores.add(store);
  const rig = await toyContainer({ store });
  const { container } = rig;
  const deploy = (name: string, exported: Record<string, unknown>) =>
    container.services.deploy({ name, definition: readDefinition(name, exported) });
  const managed = async (name: string) => new ManagedTable(await container.part(Tables).open(name));
  return {
    ...rig,
    store,
    deploy,
    managed,
    /** Deploys a service that declares the table, and gives what it was injected with. */
    async declare(type: ProfilesType<any>, service = 'service') {
      let got!: ProfileTable<any> & { batches: Batches };
      class Holder {
        constructor(@Profiles(type) table: ProfileTable<any>, @Inject(Batches) batches: Batches) {
          got = Object.assign(table, { batches });
        }
      }
      @Sbb('user')
      class User {
        constructor(@Inject(Holder) readonly holder: Holder) {}
        @OnEvent(Never, { initial: true }) onNever() {}
      }
      await deploy(service, { User });
      return got;
    },
    load: async (name: string, file: string | Buffer, options?: ImportOptions) =>
      (await managed(name)).import(Buffer.from(file), { file: 'in', ...options }),
    async save(name: string, options: ExportOptions) {
      let text = '';
      for await (const piece of (await managed(name)).export(options)) text += piece;
      return text;
    },
  };
}
