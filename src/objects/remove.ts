import type { Context } from '../base/context.js';
import { ObjectSet } from '../kube/object-set.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { inStages } from '../kube/order.js';
import type { Platform } from '../platform/platform.js';
import { holdsUserData } from '../render/claims.js';
import type { Inventory, InventoryContent } from './inventory.js';
import { INVENTORY_ANNOTATION } from './annotations.js';

/**
 * Groups objects in the order of deletion, the reverse of that in which they are applied: an operator outlives its
 * custom resources, and a pod's Secrets outlive its workload. The Deployment that holds the inventory goes as late as
 * it can, which is before the claims that its pod mounts.
 */
export function deletionOrder(objects: readonly KubeObject[]): KubeObject[][] {
  const [foundations = [], support = []] = inStages(objects);
  const rankOf = (object: KubeObject): number => {
    if (foundations.includes(object)) return 5;
    if (object.kind === TYPES.claim.kind) return 4;
    if (support.includes(object)) return 2;
    if (object.kind !== TYPES.deployment.kind) return 0;
    return object.metadata.annotations?.[INVENTORY_ANNOTATION] ? 3 : 1;
  };
  const groups = [0, 1, 2, 3, 4, 5].map((rank) => objects.filter((object) => rankOf(object) === rank));
  return groups.filter((group) => group.length > 0);
}

export async function removeObjects(
  platform: Platform,
  objects: readonly KubeObject[],
  options: { wait?: boolean; signal?: AbortSignal } = {},
): Promise<void> {
  for (const group of deletionOrder(objects)) {
    await Promise.all(group.map((object) => platform.delete(refOf(object), options)));
  }
}

/** Objects that an earlier push or deploy made, and that the devfile no longer names. */
export interface Leftovers {
  stale: KubeObject[];
  /** They may hold data, so pruning leaves them. */
  kept: KubeObject[];
}

export function findLeftovers(own: readonly KubeObject[], wanted: ObjectSet): Leftovers {
  const unwanted = own.filter((object) => !wanted.has(object) && !object.metadata.deletionTimestamp);
  return { stale: unwanted.filter((object) => !holdsUserData(object)), kept: unwanted.filter(holdsUserData) };
}

/** Deletes the stale objects, and only then takes them off the inventory. What is kept stays listed for a later delete. */
export async function prune(
  context: Context,
  { platform, inventory }: { platform: Platform; inventory: Inventory },
  current: InventoryContent,
  { stale, kept }: Leftovers,
): Promise<void> {
  await removeObjects(platform, stale);
  if (stale.length > 0) context.emit({ type: 'info', text: `Deleted ${stale.map(describeObject).join(', ')}` });
  await inventory.replace({ ...current, objects: [...current.objects, ...kept.map(refOf)] });
}
