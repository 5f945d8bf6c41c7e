import type { Claim, Deployment } from '../kube/kinds.js';
import { TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { holdsUserData, volumeOfClaim } from '../render/claims.js';
import { appSelector, labelOf, LABELS, type ComponentIdentity } from '../render/labels.js';
import { listVisible, mountedClaimNames } from './read.js';

export interface UnattachedStorage {
  name: string;
  size?: string;
  component: string;
}

/** The data that the application's other components have left: claims that no Deployment mounts. */
export async function listUnattached(own: ComponentIdentity, platform: Platform): Promise<UnattachedStorage[]> {
  const labels = appSelector(own.app);
  const [deployments, claims] = await Promise.all([
    listVisible(platform, TYPES.deployment, labels) as Promise<Deployment[]>,
    listVisible(platform, TYPES.claim, labels) as Promise<Claim[]>,
  ]);
  const mounted = deployments.flatMap(mountedClaimNames);
  return claims
    .filter((claim) => holdsUserData(claim) && !claim.metadata.deletionTimestamp)
    .filter((claim) => !mounted.includes(claim.metadata.name))
    .flatMap((claim) => {
      const [name, component] = [volumeOfClaim(claim), labelOf(claim, LABELS.instance)];
      if (!name || !component || component === own.name) return [];
      return { name, size: claim.spec?.resources.requests.storage, component };
    });
}
