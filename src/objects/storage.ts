import type { Claim, Deployment } from '../kube/kinds.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { containersOf } from '../devfile/query.js';
import type { Platform } from '../platform/platform.js';
import {
  DEFAULT_VOLUME_SIZE,
  findClaim,
  holdsUserData,
  isOwnVolume,
  volumeOfClaim,
  volumesOf,
  WORKLOAD_VOLUME_PREFIX,
} from '../render/claims.js';
import { type ComponentIdentity, labelOf, LABELS } from '../render/labels.js';
import { mountPathOf } from '../render/layout.js';
import { isParentMount } from '../render/mount-parents.js';
import { ofType } from '../render/names.js';
import { lastingContainers } from '../render/pod-groups.js';
import type { PodVolume } from '../kube/pod-spec.js';
import { namedWorkload } from '../devfile/workload.js';
import { listDevObjects } from './read.js';
import { hasFiles } from '../load/named.js';
import { type PushState, stateWithoutPlatform } from './push-state.js';

export interface StorageSpec {
  size?: string;
  path?: string;
  ephemeral?: boolean;
  containerName?: string;
}

/** One mount of a volume. */
interface Mount extends StorageSpec {
  name: string;
}

export interface StorageItem extends Mount {
  state?: PushState;
}

/** One for each mount, and one without a path for a volume that nothing mounts. */
function declaredMounts({ devfile }: Component): Mount[] {
  return volumesOf(devfile).flatMap(({ name, volume }): Mount[] => {
    const ephemeral = volume?.ephemeral ?? false;
    const size = volume?.size ?? (ephemeral ? undefined : DEFAULT_VOLUME_SIZE);
    const mounts = containersOf(devfile).flatMap(({ name: containerName, container }) =>
      (container.volumeMounts ?? [])
        .filter((mount) => mount.name === name)
        .map((mount) => ({ name, size, path: mountPathOf(mount), ephemeral, containerName })),
    );
    return mounts.length > 0 ? mounts : [{ name, size, ephemeral }];
  });
}

function storageOfClaim(claim: Claim | undefined): Mount | undefined {
  const name = claim && holdsUserData(claim) && volumeOfClaim(claim);
  return name ? { name, size: claim.spec?.resources.requests.storage, ephemeral: false } : undefined;
}

function storageOfVolume(volume: PodVolume, claims: Claim[]): Mount | undefined {
  const { name, emptyDir, persistentVolumeClaim } = volume;
  if (emptyDir) return isOwnVolume(name) ? undefined : { name, size: emptyDir.sizeLimit, ephemeral: true };
  return storageOfClaim(claims.find(({ metadata }) => metadata.name === persistentVolumeClaim?.claimName));
}

function pushedMounts(deployments: Deployment[], claims: Claim[]): Mount[] {
  const pods = deployments.flatMap(({ spec }) => spec?.template.spec ?? []);
  const mounts = pods.flatMap(({ containers, volumes = [] }) =>
    containers.flatMap(({ name: containerName, volumeMounts = [] }) =>
      volumeMounts.flatMap(({ name, mountPath }): Mount[] => {
        const volume = volumes.find((each) => each.name === name);
        const storage = volume && storageOfVolume(volume, claims);
        return storage && !isParentMount(mountPath) ? [{ ...storage, path: mountPath, containerName }] : [];
      }),
    ),
  );
  const stored = claims.flatMap((claim) => storageOfClaim(claim) ?? []);
  return [...mounts, ...stored.filter(({ name }) => !mounts.some((mount) => mount.name === name && !mount.ephemeral))];
}

function compare(
  component: Component,
  objects: KubeObject[],
  deployments: Deployment[],
  pushed: Mount[],
): StorageItem[] {
  const lasting = lastingContainers(component.devfile).map(({ name }) => name);
  const declared = declaredMounts(component);
  const items = declared.map((mount): StorageItem => {
    const ofVolume = pushed.filter(({ name, ephemeral }) => name === mount.name && ephemeral === mount.ephemeral);
    // With no container to compare, as after `odo dev` or for an init container, only the claim is checked.
    const isComparable = deployments.length > 0 && lasting.includes(mount.containerName ?? '');
    const isPushed = isComparable
      ? ofVolume.some(({ path, containerName }) => path === mount.path && containerName === mount.containerName)
      : !!findClaim(objects, mount.name) || (!!mount.containerName && deployments.length > 0);
    return { ...mount, size: ofVolume[0]?.size ?? mount.size, state: isPushed ? 'Pushed' : 'Not Pushed' };
  });
  const others = pushed.filter(
    (mount) => !declared.some(({ name, ephemeral }) => name === mount.name && ephemeral === mount.ephemeral),
  );
  const isInherited = ({ name, ephemeral }: Mount): boolean =>
    !!namedWorkload(component.devfile) && (!!ephemeral || name.startsWith(WORKLOAD_VOLUME_PREFIX));
  return [
    ...items,
    ...others.map((mount): StorageItem => ({ ...mount, state: isInherited(mount) ? 'Pushed' : 'Locally Deleted' })),
  ];
}

/** The volumes of the files and of the platform, an item for each mount. With a bare identity, the platform's alone. */
export async function listStorage(
  component: Component | ComponentIdentity,
  platform: Platform | undefined,
): Promise<StorageItem[]> {
  const local = 'devfile' in component && hasFiles(component) ? component : undefined;
  if (!platform)
    return local ? declaredMounts(local).map((mount) => ({ ...mount, state: stateWithoutPlatform(local) })) : [];

  const listed = await listDevObjects(platform, component, [TYPES.deployment, TYPES.claim]);
  const objects = listed.filter((object) => !object.metadata.deletionTimestamp && !labelOf(object, LABELS.manifest));
  const deployments = ofType<Deployment>(objects, TYPES.deployment);
  const pushed = pushedMounts(deployments, ofType<Claim>(objects, TYPES.claim));
  return local ? compare(local, objects, deployments, pushed) : pushed.map((mount) => ({ ...mount, state: 'Pushed' }));
}
