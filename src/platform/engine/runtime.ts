import { join } from 'node:path';
import { PassThrough, type Duplex, type Readable } from 'node:stream';
import { ConnectionError, UserError } from '../../base/errors.js';
import { findProgram } from '../../base/launch.js';
import { startProgram } from '../../base/program.js';
import { SYSTEM } from '../../base/system.js';
import { canAllocateTerminal, execOnHost } from '../hosted/exec-stream.js';
import type { ContainerLaunch, Launcher, Runtime } from '../hosted/runtime.js';
import type { ClaimId, PodRecord, Store } from '../hosted/store.js';
import type { ContainerState, ExecOptions, ExecStream, ContainerLogOptions } from '../platform.js';
import { allDone, type EngineCli } from './cli.js';
import { Connector } from './connect.js';
import { EngineLauncher } from './launcher.js';
import { claimVolumeName, containerName, emptyDirName } from './names.js';
import { Network } from './network.js';
import { NO_SUCH_VOLUME, SETUP_CONTAINER } from './volumes.js';
import { resolveSubPath } from './sub-paths.js';

interface Inspected {
  Name: string;
  RestartCount: number;
  State: { Running: boolean; Restarting?: boolean; OOMKilled: boolean; ExitCode: number; StartedAt: string };
  NetworkSettings: { Networks?: Record<string, { IPAddress?: string } | undefined> | null };
}

const NO_SUCH_CONTAINER = /no such (container|object)|no container with/i;

/** Runs pods on Podman or Docker. */
export class EngineRuntime implements Runtime {
  private readonly network: Network;
  private readonly connector = new Connector((pod, container, argv) => this.openExec(pod, container, argv));

  constructor(
    private readonly cli: EngineCli,
    private readonly store: Store,
  ) {
    this.network = new Network(cli, store);
  }

  async prepare(launch: ContainerLaunch): Promise<Launcher> {
    const launcher = new EngineLauncher(this.cli, this.store, this.network, launch);
    await launcher.prepare();
    return launcher;
  }

  async inspect(pod: PodRecord): Promise<ContainerState[]> {
    const args = ['container', 'inspect', ...pod.containers.map((name) => containerName(pod, name))];
    const output = await this.cli.call('inspect the containers', args, { tolerate: NO_SUCH_CONTAINER });
    const all = JSON.parse(output.trim() || '[]') as Inspected[];
    const find = (name: string): Inspected | undefined =>
      all.find(({ Name }) => Name.replace(/^\//, '') === containerName(pod, name));
    const holder = find(pod.containers[0] ?? '');
    await this.noteAddress(pod, holder?.NetworkSettings.Networks?.[this.network.name]?.IPAddress);
    return pod.containers.flatMap((name) => {
      const inspected = find(name);
      if (!inspected) return [];
      const state = stateOf(name, inspected);
      // A restart gives the first container a new network namespace, and the others stay in the old one.
      const isCutOff = holder && Date.parse(inspected.State.StartedAt) < Date.parse(holder.State.StartedAt);
      return isCutOff ? { ...state, running: false } : state;
    });
  }

  async restartStopped(pod: PodRecord, stopped: string[]): Promise<void> {
    for (const bound of pod.boundSubPaths ?? []) {
      // The engine would mount the same path again, whatever it has become.
      if (resolveSubPath(bound) !== join(bound.mountpoint, bound.subPath))
        throw new UserError('A subPath has changed.');
    }
    const affected = stopped.includes(pod.containers[0] ?? '') ? pod.containers : stopped;
    for (const name of affected)
      await this.cli.call(`start container "${name}"`, ['restart', containerName(pod, name)]);
  }

  async waitForExit(pod: PodRecord, name: string, signal: AbortSignal): Promise<number> {
    return Number(await this.cli.call(`wait for container "${name}"`, ['wait', containerName(pod, name)], { signal }));
  }

  async remove(pod: PodRecord): Promise<void> {
    const [holder = '', ...joined] = pod.containers;
    const ours = (name: string): string => containerName(pod, name);
    // Stop first, because Docker's `rm --force` has no grace period. The network's owner is removed last, because
    // Podman does not remove a container whose network others have joined.
    await allDone(pod.containers.map((name) => this.cli.attempt(['stop', ours(name)])));
    for (const names of [[...joined, ...pod.initContainers, ...(pod.started ? [] : [SETUP_CONTAINER])], [holder]]) {
      const args = (name: string): string[] => ['rm', '--force', '--volumes', ours(name)];
      const options = { tolerate: NO_SUCH_CONTAINER };
      await allDone(names.map((name) => this.cli.call(`remove container "${name}"`, args(name), options)));
    }
    for (const secret of pod.secrets ?? []) await this.cli.attempt(['secret', 'rm', secret]);
    await this.removeVolumes(pod.emptyDirs.map((name) => emptyDirName(pod, name)));
  }

  removeClaim(claim: ClaimId): Promise<void> {
    return this.removeVolumes([claimVolumeName(claim)]);
  }

  updateNetwork(): Promise<void> {
    return this.store.pods().length > 0 ? this.network.updateNames() : this.network.removeIfUnused();
  }

  exec(pod: PodRecord, container: string, argv: string[], options: ExecOptions): Promise<ExecStream> {
    return Promise.resolve(this.openExec(pod, container, argv, options));
  }

  connect(pod: PodRecord, port: number): Promise<Duplex> {
    return this.connector.connect(pod, port);
  }

  logs(pod: PodRecord, container: string, { follow, tailLines, since, signal }: ContainerLogOptions): Readable {
    const argv = this.cli.argv([
      'logs',
      ...(follow ? ['--follow'] : []),
      ...(tailLines === undefined ? [] : [`--tail=${tailLines}`]),
      ...(since ? [`--since=${since.toISOString()}`] : []),
      containerName(pod, container),
    ]);
    // Two pipes would lose the order of the container's stdout and stderr, so a shell joins them where there is one.
    const engine = !SYSTEM.isWindows && findProgram(argv[0]);
    const child = startProgram(engine ? ['/bin/sh', '-c', 'exec "$0" "$@" 2>&1', engine, ...argv.slice(1)] : argv, {
      signal,
    });
    child.stdin.destroy();
    const output = new PassThrough().once('close', () => {
      child.kill();
      child.stdout.destroy();
      child.stderr.destroy();
    });
    child.stdout.pipe(output, { end: false });
    child.stderr.pipe(output, { end: false });
    // If the engine cannot be started, the earlier call that looked up the pod has already reported it.
    child.on('error', () => {}).on('close', () => output.end());
    return output;
  }

  private openExec(pod: PodRecord, container: string, argv: string[], options: ExecOptions = {}): ExecStream {
    const terminal = options.terminal && canAllocateTerminal() ? ['--tty'] : [];
    // By default Podman detaches when it reads Ctrl-P Ctrl-Q, even if those bytes are part of an archive.
    const args = ['exec', '--interactive', '--detach-keys=', ...terminal, containerName(pod, container), ...argv];
    // Docker's daemon reports a program that cannot start on the program's stdout.
    const explain = (code: number, stderr: string, stdout: string): Error | undefined =>
      explainExec(container, argv, code, stdout.startsWith('OCI runtime exec failed') ? stdout : stderr);
    return execOnHost({ ...options, argv: this.cli.argv(args), explain, relaysTerminal: true });
  }

  private async removeVolumes(names: string[]): Promise<void> {
    if (names.length === 0) return;
    await this.cli.call('remove volumes', ['volume', 'rm', '--force', ...names], { tolerate: NO_SUCH_VOLUME });
  }

  /** Records the pod's IP address, which can change at a restart if the engine chose it. */
  private async noteAddress(pod: PodRecord, address: string | undefined): Promise<void> {
    if (!address || address === pod.address) return;
    pod.address = address;
    const stored = this.store.pod(pod.key);
    if (!stored?.started || stored.uid !== pod.uid) return;
    this.store.putPod(pod);
    await this.network.updateNames();
  }
}

function stateOf(name: string, { State, RestartCount }: Inspected): ContainerState {
  const running = State.Running && !State.Restarting;
  const reason = State.OOMKilled ? 'OOMKilled' : State.ExitCode === 0 ? 'Completed' : 'Error';
  // An engine discards a container's exit status when the container restarts.
  const isKnown = !running || State.OOMKilled || State.ExitCode !== 0;
  const lastExit = isKnown ? { reason, code: State.ExitCode } : undefined;
  const restartedAt = running && RestartCount > 0 ? State.StartedAt : undefined;
  return { name, running, restarts: RestartCount, restartedAt, lastExit };
}

function explainExec(container: string, argv: string[], code: number, output: string): Error | undefined {
  const detail = output.trim();
  if (code === 0 || !/^(Error: |Error response from daemon|OCI runtime|Cannot connect to)/.test(detail))
    return undefined;
  if ([126, 127].includes(code) && /OCI |runc|crun/.test(detail)) {
    return new UserError(`Cannot start "${argv[0]}" in container "${container}".`, { detail, exitCode: code });
  }
  const isGone = /no such container|no container with|is not running|is restarting|state improper|cannot connect to/i;
  return isGone.test(detail) ? new ConnectionError(`Container "${container}" is not running.`, { detail }) : undefined;
}
