import { type KubeObject, refOf, TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';

/** Deployments go late, as they hold the list of the rest, but before the claims that their pods use. */
export async function removeObjects(
  platform: Platform,
  objects: readonly KubeObject[],
  options: { wait?: boolean } = {},
): Promise<void> {
  const deployments = objects.filter(({ kind }) => kind === TYPES.deployment.kind);
  const claims = objects.filter(({ kind }) => kind === TYPES.claim.kind);
  const others = objects.filter((object) => !deployments.includes(object) && !claims.includes(object));
  for (const group of [others, deployments, claims]) {
    await Promise.all(group.map((object) => platform.delete(refOf(object), options)));
  }
}
