import * as fs from 'node:fs';
import { join, posix, relative } from 'node:path';
import { allContainers, type PodContainer, type VolumeMount } from '../../kube/pod-spec.js';
import type { ContainerLaunch } from '../hosted/runtime.js';
import type { PodRecord, Store } from '../hosted/store.js';
import type { HostedVolume } from '../hosted/volumes.js';
import { allDone, type EngineCli } from './cli.js';
import { claimVolumeName, containerName, emptyDirName, labelArguments } from './names.js';
import { realLocation } from '../../base/links.js';
import { isParentMount } from '../../render/mount-parents.js';
import { resolveSubPath, subPathMount } from './sub-paths.js';

type EngineVolume = Exclude<HostedVolume, { type: 'files' }>;

export const NO_SUCH_VOLUME = /no such volume/i;
/** The dot prevents a clash with the names of the pod's own containers. */
export const SETUP_CONTAINER = 'odo.volumes';

const OPEN_FOLDERS =
  'for folder; do [ -e "$folder" ] || mkdir -p "$folder"; [ ! -d "$folder" ] || chmod a+rwx "$folder"; done';

function nameOf(pod: PodRecord, volume: EngineVolume): string {
  return volume.type === 'claim' ? claimVolumeName(volume.claim) : emptyDirName(pod, volume.name);
}

/**
 * A pod's volumes on the engine: named volumes for claims and emptyDirs, and host folders for Secrets and ConfigMaps.
 */
export class PodVolumes {
  private readonly mounts: VolumeMount[];
  private readonly named = new Map<string, EngineVolume>();
  private readonly mountpoints = new Map<string, string>();

  constructor(
    private readonly cli: EngineCli,
    private readonly store: Store,
    private readonly launch: ContainerLaunch,
  ) {
    this.mounts = allContainers(launch.spec).flatMap((container) => container.volumeMounts ?? []);
    for (const { name } of this.mounts) {
      const volume = launch.volumes.get(name);
      if (volume && volume.type !== 'files') this.named.set(name, volume);
    }
  }

  async create(): Promise<void> {
    await allDone([...this.named].map(([name, volume]) => this.createOne(name, volume)));
  }

  /**
   * Makes each volume writable by all users. An engine gives a new volume to root or to the first user that mounts it,
   * but a pod's containers may run as different users. This runs a short-lived root container, from the first of the
   * pod's images that has a shell.
   */
  async openToAllUsers(images: string[]): Promise<void> {
    if (this.named.size === 0) return;
    const { pod, signal } = this.launch;
    const folderOf = (name: string, subPath = ''): string => posix.join('/odo-volumes', name, subPath);
    const folders = this.mounts
      .filter(({ name }) => this.named.has(name))
      .flatMap(({ name, subPath }) => [folderOf(name), folderOf(name, subPath)]);
    const args = [
      ...['run', '--rm', `--name=${containerName(pod, SETUP_CONTAINER)}`, ...labelArguments(this.store)],
      ...['--network=none', '--user=0', '--entrypoint=sh'],
      ...[...this.named].map(([name, volume]) => `--volume=${nameOf(pod, volume)}:${folderOf(name)}`),
    ];
    for (const image of images) {
      const script = ['-c', OPEN_FOLDERS, 'odo', ...new Set(folders)];
      const { code } = await this.cli.attempt([...args, '--', image, ...script], { signal });
      if (code === 0) return;
    }
  }

  /** `byHostPath` is set if the engine must not start the container again before odo has checked its `subPath`s. */
  argumentsFor({ volumeMounts = [] }: PodContainer): { args: string[]; byHostPath: boolean } {
    const bound = (this.launch.pod.boundSubPaths ??= []);
    const before = bound.length;
    // Such a mount only serves to have its folder created, which `openToAllUsers` has done.
    const args = volumeMounts
      .filter(({ mountPath }) => !isParentMount(mountPath))
      .map((mount) => this.argumentFor(mount));
    return { args, byHostPath: bound.length > before };
  }

  private argumentFor({ name, mountPath, subPath, readOnly }: VolumeMount): string {
    const target = posix.resolve('/', mountPath);
    const access = readOnly ? 'ro' : 'rw';
    const volume = this.launch.volumes.get(name) as HostedVolume;
    if (volume.type === 'files') {
      const source = join(volume.folder, subPath ?? '');
      if (!fs.existsSync(source)) fs.mkdirSync(source, { recursive: true });
      return `--volume=${source}:${target}:ro,z`;
    }
    const { pod } = this.launch;
    // `nocopy` makes the volume hide the image's files at that path, as in Kubernetes.
    if (!subPath) return `--volume=${nameOf(pod, volume)}:${target}:${access},nocopy`;

    const mountpoint = this.mountpoints.get(name) ?? '';
    const source = resolveSubPath({ volume: name, mountpoint, subPath });
    if (!source) return subPathMount(this.cli.name, { source: nameOf(pod, volume), target, subPath, readOnly });
    pod.boundSubPaths?.push({ volume: name, mountpoint, subPath: relative(mountpoint, source) });
    return `--volume=${source}:${target}:${access}`;
  }

  private async createOne(name: string, volume: EngineVolume): Promise<void> {
    const { pod, signal } = this.launch;
    const engineName = nameOf(pod, volume);
    const hasSubPath = this.mounts.some((mount) => mount.name === name && mount.subPath);
    const options: string[] = [];
    // A tmpfs volume exists only while it is mounted whole, so it cannot be used with `subPath`.
    if (volume.type === 'emptyDir' && volume.inMemory && !hasSubPath) {
      const size = volume.bytes ? `,size=${volume.bytes}` : '';
      options.push('--opt=type=tmpfs', '--opt=device=tmpfs', `--opt=o=mode=777${size}`);
    }
    const create = ['volume', 'create', ...labelArguments(this.store), ...options, engineName];
    await this.cli.call(`create volume "${name}"`, create, { signal, tolerate: /already exists/ });
    if (!hasSubPath) return;
    const inspect = ['volume', 'inspect', '--format={{.Mountpoint}}', engineName];
    const mountpoint = (await this.cli.call(`find volume "${name}"`, inspect, { signal })).trim();
    if (mountpoint) this.mountpoints.set(name, realLocation(mountpoint));
  }
}
