import type { Context } from '../../base/context.js';
import { type NamedQuery, findListedComponent } from '../../load/named.js';
import { type StorageItem, listStorage } from '../../objects/storage.js';
import { type UnattachedStorage, listUnattached } from '../../objects/unattached-storage.js';
import { containersOf } from '../../devfile/query.js';
import { listWherever } from '../../objects/push-state.js';

export interface StorageListing {
  component: string;
  app: string;
  mounts: StorageItem[];
  /** Those of the devfile, and any other that still mounts a volume. */
  containerCount: number;
  unattached: UnattachedStorage[];
}

export async function listComponentStorage(context: Context, query: NamedQuery): Promise<StorageListing> {
  const component = await findListedComponent(context, query);
  const [mounts, unattached] = await listWherever(context, component, (own, platform) =>
    Promise.all([listStorage(own, platform), platform ? listUnattached(own, platform) : []]),
  );
  const declared = containersOf(component.devfile).map(({ name }) => name);
  const containers = new Set([...declared, ...mounts.flatMap(({ containerName }) => containerName ?? [])]);
  return { component: component.name, app: component.app, mounts, containerCount: containers.size, unattached };
}
