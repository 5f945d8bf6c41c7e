import { odoHomePath } from '../../base/home.js';
import type { Labels } from '../../kube/object.js';
import { shortHash } from '../../base/names.js';
import type { ClaimId, PodRecord, Store } from '../hosted/store.js';

export const containerName = (pod: PodRecord, container: string): string => `${pod.name}-${container}`;

export const emptyDirName = (pod: PodRecord, volume: string): string => `${pod.name}-${volume}`;

export const claimVolumeName = ({ name, uid }: ClaimId): string => `${name}-${uid.slice(0, 8)}`;

/** Several users or home folders may share one engine. */
export const networkName = (store: Store): string => `odo-${store.namespace}-${shortHash(store.folder)}`;

/** Returns the `--label` arguments for every resource that odo creates on the engine. */
export function labelArguments(store: Store, labels: Labels = {}): string[] {
  const all = { ...labels, 'odo.dev/home': odoHomePath(), 'odo.dev/namespace': store.namespace };
  return Object.entries(all).map(([key, value]) => `--label=${key}=${value}`);
}
