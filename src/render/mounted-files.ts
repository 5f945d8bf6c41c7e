import { shortHash } from '../base/names.js';
import type { KubeObject } from '../kube/object.js';
import type { PodVolume, VolumeMount } from '../kube/pod-spec.js';

export interface FileMount {
  target: string;
  /** Each with its key in the Secret. A single file with an empty path is mounted at `target` itself. */
  files: { key: string; path: string; isExecutable: boolean }[];
}

export interface MountedFiles {
  secret: KubeObject;
  mounts: FileMount[];
}

const SINGLE_FILE = 'file';

/** A volume and its mount for each entry of a container's `dev.odo.files`. */
export function fileVolumes(mounted: MountedFiles | undefined): { volume: PodVolume; mount: VolumeMount }[] {
  const secretName = mounted?.secret.metadata.name;
  return (mounted?.mounts ?? []).map(({ target, files }) => {
    const items = files.map(({ key, path, isExecutable }) => ({
      key,
      path: path || SINGLE_FILE,
      mode: isExecutable ? 0o755 : 0o644,
    }));
    const name = `odo-files-${shortHash(JSON.stringify([secretName, target, items]))}`;
    return {
      // With no items, the volume would show every key of the Secret.
      volume: items.length > 0 ? { name, secret: { secretName, items } } : { name, emptyDir: {} },
      mount: { name, mountPath: target, readOnly: true, ...(files[0]?.path === '' && { subPath: SINGLE_FILE }) },
    };
  });
}

/** The volumes of all containers. Two that mount the same files share theirs. */
export function allFileVolumes(files: ReadonlyMap<string, MountedFiles> | undefined): PodVolume[] {
  const volumes = [...(files?.values() ?? [])].flatMap(fileVolumes).map(({ volume }) => volume);
  return [...new Map(volumes.map((volume) => [volume.name, volume])).values()];
}
