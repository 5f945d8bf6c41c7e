import * as fs from 'node:fs';
import { join } from 'node:path';
import type { Duplex, Readable } from 'node:stream';
import { ConnectionError, UserError } from '../../base/errors.js';
import { allContainers, type PodContainer } from '../../kube/pod-spec.js';
import { execOnHost } from '../hosted/exec-stream.js';
import type { ContainerLaunch, Launcher, Runtime } from '../hosted/runtime.js';
import { connectToLoopback } from '../hosted/sockets.js';
import { removeTree, type ClaimId, type PodRecord, type Store } from '../hosted/store.js';
import type { ContainerState, ExecOptions, ExecStream, ContainerLogOptions } from '../platform.js';
import { LocalContainer } from './container.js';
import { LogFiles } from './log-file.js';
import { linkMounts, mapPath, mapPathsIn, mountTable } from './mounts.js';
import { assignPorts } from './ports.js';
import { endProcesses } from './processes.js';

/** Arguments that begin with an option are meant for the image's entrypoint. */
const hasOwnCommand = ({ command, args }: PodContainer): boolean => /^[^-]/.test(command?.[0] ?? args?.[0] ?? '');

/** Runs containers as processes of this machine, with its toolchain in place of their images. */
export class LocalRuntime implements Runtime {
  readonly clusterIP = '127.0.0.1';
  private readonly logFiles = new LogFiles();

  constructor(private readonly store: Store) {}

  async prepare(launch: ContainerLaunch): Promise<Launcher> {
    const { pod, spec, signal } = launch;
    dropUnrunnable(launch);
    for (const container of allContainers(spec).filter(hasOwnCommand)) await this.configure(launch, container);
    const start = ({ name }: PodContainer): Promise<void> => this.container(pod, name).start(signal);
    return {
      startInitContainer: start,
      async startContainers(containers) {
        for (const container of containers) await start(container);
      },
    };
  }

  inspect(pod: PodRecord): Promise<ContainerState[]> {
    const containers = pod.containers.map((name) => this.container(pod, name));
    for (const container of containers) this.logFiles.note(container);
    return Promise.resolve(containers.flatMap((container) => container.state() ?? []));
  }

  async restartStopped(pod: PodRecord, stopped: string[]): Promise<void> {
    for (const container of stopped.map((name) => this.container(pod, name))) {
      await endProcesses(container.folder, [], 0);
      await container.start();
    }
  }

  waitForExit(pod: PodRecord, container: string, signal: AbortSignal): Promise<number> {
    return this.container(pod, container).waitForExit(signal);
  }

  remove(pod: PodRecord): Promise<void> {
    const keepers = [...pod.initContainers, ...pod.containers].flatMap(
      (name) => this.container(pod, name).keeperPid ?? [],
    );
    return endProcesses(this.store.podPath(pod.key), keepers, pod.graceSeconds * 1000);
  }

  removeUnrecorded(key: string): Promise<void> {
    return endProcesses(this.store.podPath(key), [], 0);
  }

  removeClaim(claim: ClaimId): Promise<void> {
    removeTree(this.claimFolder(claim));
    return Promise.resolve();
  }

  exec(pod: PodRecord, name: string, argv: string[], options: ExecOptions): Promise<ExecStream> {
    const container = this.container(pod, name);
    if (!container.state()?.running) throw new ConnectionError(`Container "${name}" is not running.`);
    this.logFiles.note(container);
    const { cwd, mounts } = container.config;
    const env = container.environment();
    const folder = fs.existsSync(cwd) ? cwd : mounts.root;
    return Promise.resolve(execOnHost({ ...options, argv: container.marked(argv), env, cwd: folder }));
  }

  connect(pod: PodRecord, port: number): Promise<Duplex> {
    const hostPort = pod.ports.find(({ containerPort }) => containerPort === port)?.hostPort ?? port;
    return connectToLoopback(hostPort, port, ['127.0.0.1', '::1']);
  }

  logs(pod: PodRecord, container: string, options: ContainerLogOptions): Readable {
    return this.logFiles.open(this.container(pod, container), options);
  }

  resolvePath(pod: PodRecord, container: string, path: string): string {
    return mapPath(this.container(pod, container).config.mounts, path);
  }

  private container(pod: PodRecord, name: string): LocalContainer {
    return new LocalContainer(name, this.store.podPath(pod.key, 'containers', name));
  }

  private claimFolder({ name, uid }: ClaimId): string {
    return join(this.store.folder, 'claims', `${name}-${uid.slice(0, 8)}`);
  }

  private async configure(launch: ContainerLaunch, spec: PodContainer): Promise<void> {
    const { pod, volumes } = launch;
    const container = this.container(pod, spec.name);
    const mounts = mountTable(join(container.folder, 'root'), spec.volumeMounts ?? [], (name) => {
      const volume = volumes.get(name);
      if (volume?.type === 'claim') return this.claimFolder(volume.claim);
      return volume?.type === 'files' ? volume.folder : this.store.podPath(pod.key, 'volumes', name);
    });
    linkMounts(mounts);

    // Paths are not mapped inside values from Secrets, or inside an argument that is a script.
    const mapWords = (words: string[] = []): string[] => words.map((word) => mapPath(mounts, String(word)));
    const variables = await assignPorts(this.store, launch, spec);
    const { env, command, args } = launch.resolve({
      ...spec,
      env: variables.map((variable) => ({ ...variable, value: mapPathsIn(mounts, String(variable.value ?? '')) })),
      command: mapWords(spec.command),
      args: mapWords(spec.args),
    });
    const workingDir = mapPath(mounts, spec.workingDir ?? '/');
    const cwd = workingDir.startsWith(this.store.folder) ? workingDir : join(mounts.root, workingDir);
    fs.mkdirSync(cwd, { recursive: true });
    const restart = pod.runsOnce || pod.initContainers.includes(spec.name) ? 'once' : 'always';
    container.configure({ argv: [...command, ...args], env: Object.fromEntries(env), cwd, mounts, restart });
  }
}

function dropUnrunnable({ pod, spec, warn }: ContainerLaunch): void {
  const dropped = allContainers(spec).filter((container) => !hasOwnCommand(container));
  const isKept = (name: string): boolean => !dropped.some((container) => container.name === name);
  const reasons = dropped.map(
    ({ name, image }) =>
      `Container "${name}" is not run: it has no command, and the local platform cannot run ${image}.`,
  );
  const hint = 'Use --platform podman, docker or cluster, or start that program yourself.';
  if (!pod.containers.some(isKept)) throw new UserError(reasons.join(' '), { hint });
  pod.containers = pod.containers.filter(isKept);
  pod.initContainers = pod.initContainers.filter(isKept);
  for (const reason of reasons) warn(`${reason} ${hint}`);
}
