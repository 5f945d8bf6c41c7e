import * as fs from 'node:fs';
import { join, posix } from 'node:path';
import { allContainers, type VolumeMount } from '../../kube/pod-spec.js';
import type { ContainerLaunch } from '../hosted/runtime.js';
import type { PodRecord, Store } from '../hosted/store.js';
import type { HostedVolume } from '../hosted/volumes.js';
import { allDone, type EngineCli } from './cli.js';
import { claimVolumeName, containerName, emptyDirName, labelArguments } from './names.js';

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

  argumentFor({ name, mountPath, subPath, readOnly }: VolumeMount): string {
    const target = posix.resolve('/', mountPath);
    const access = readOnly ? 'ro' : 'rw';
    const volume = this.launch.volumes.get(name) as HostedVolume;
    if (volume.type === 'files') {
      const source = join(volume.folder, subPath ?? '');
      if (!fs.existsSync(source)) fs.mkdirSync(source, { recursive: true });
      return `--volume=${source}:${target}:ro,z`;
    }
    if (subPath) return `--volume=${posix.join(this.mountpoints.get(name) ?? '', subPath)}:${target}:${access}`;
    // `nocopy` makes the volume hide the image's files at that path, as in Kubernetes.
    return `--volume=${nameOf(this.launch.pod, volume)}:${target}:${access},nocopy`;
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
    this.mountpoints.set(name, (await this.cli.call(`find volume "${name}"`, inspect, { signal })).trim());
  }
}
