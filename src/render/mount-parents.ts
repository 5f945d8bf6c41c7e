import { posix } from 'node:path';
import { addToContainer, mapContainers, type PodContainer, type PodSpec, type VolumeMount } from '../kube/pod-spec.js';

/** The folder, in the state volume, where the extra mounts are put out of the way. */
const PARENT_MOUNTS = '.mount-parents';

/** Whether `openMountParents` added the mount at this path. */
export const isParentMount = (mountPath: string): boolean => mountPath.includes(`/${PARENT_MOUNTS}/`);

const isBelow = (path: string, folder: string): boolean => path.startsWith(`${folder}/`);

/** The folders between each mount below the sources and the volume that it lies in, outermost first. */
function parentsOfMounts(
  { env = [], volumeMounts = [] }: PodContainer,
  spec: PodSpec,
): Omit<VolumeMount, 'mountPath'>[] {
  const root = env.find(({ name }) => name === 'PROJECTS_ROOT')?.value;
  if (!root) return [];
  const mounts = volumeMounts.toSorted((a, b) => a.mountPath.length - b.mountPath.length);
  const parents = new Map<string, Omit<VolumeMount, 'mountPath'>>();
  for (const { mountPath } of mounts.filter((mount) => isBelow(mount.mountPath, root))) {
    const outer = mounts.findLast((mount) => isBelow(mountPath, mount.mountPath));
    const volume = spec.volumes?.find(({ name }) => name === outer?.name);
    if (!outer || outer.readOnly || !(volume?.emptyDir ?? volume?.persistentVolumeClaim)) continue;
    const names = posix.relative(outer.mountPath, mountPath).split('/');
    for (let depth = 1; depth < names.length; depth++) {
      const subPath = posix.join(outer.subPath ?? '', ...names.slice(0, depth));
      parents.set(`${outer.name}/${subPath}`, { name: outer.name, subPath });
    }
  }
  return [...parents.values()];
}

/**
 * For a volume at `/projects/client/node_modules`, the container runtime would create `client` as root, and nothing
 * could be synced into it. The kubelet creates the folder of a `subPath` mount before that, with the mode of the
 * volume itself. So each such folder is mounted once more, which needs neither root nor an init container.
 */
export function openMountParents(spec: PodSpec, stateMount: string): PodSpec {
  return mapContainers(spec, (container) => {
    const volumeMounts = parentsOfMounts(container, spec).map((mount, position) => ({
      ...mount,
      mountPath: posix.join(stateMount, PARENT_MOUNTS, String(position)),
    }));
    return addToContainer(container, { volumeMounts });
  });
}
