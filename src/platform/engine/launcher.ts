import * as fs from 'node:fs';
import { UserError } from '../../base/errors.js';
import { odoHomePath } from '../../base/home.js';
import { shortHash } from '../../base/names.js';
import { allContainers, type PodContainer } from '../../kube/pod-spec.js';
import { reserveChosenPort } from '../hosted/chosen-port.js';
import { checkHostPort, reserveSparePort } from '../hosted/host-ports.js';
import type { ContainerLaunch, Launcher } from '../hosted/runtime.js';
import { writePrivately, type Store } from '../hosted/store.js';
import { addressArguments } from './addresses.js';
import { allDone, argumentsFrom, type CallResult, type EngineCli } from './cli.js';
import { containerName, labelArguments } from './names.js';
import { hostnameOf, type Network } from './network.js';
import { limitArguments, passEnvironment, securityArguments } from './run-arguments.js';
import { PodVolumes } from './volumes.js';

/** Podman takes what follows one of these for a path, which could be anywhere on the machine. */
const FILE_TRANSPORT = /^(dir|docker-archive|oci|oci-archive|ostree|sif|tarball):/;

const LIMITS_REFUSED = /controller|cgroup|range of CPUs|memory\.(swap|max)|cpu\.max/i;
/** As when a container that the engine gave an address holds this one. */
const ADDRESS_REFUSED = /\bIP address|address already in use|--ip\b|static (ip|mac)/i;
/** What the engines say of the pod's hosts file if their machine lacks it. Docker makes a folder in its place. */
const HOSTS_FILE_UNSEEN = /[\\/]pods[\\/][^\\/]+[\\/]hosts\b.*(no such file|not a directory|not shared)/is;

/** Starts a pod as plain containers. The first one owns the network and the published ports, and the others join it. */
export class EngineLauncher implements Launcher {
  private readonly volumes: PodVolumes;

  constructor(
    private readonly cli: EngineCli,
    private readonly store: Store,
    private readonly network: Network,
    private readonly launch: ContainerLaunch,
  ) {
    this.volumes = new PodVolumes(cli, store, launch);
  }

  async prepare(): Promise<void> {
    const { pod, spec } = this.launch;
    const images = [...new Set([...spec.containers, ...allContainers(spec)].map(({ image }) => image))];
    const prepareVolumes = async (): Promise<void> => {
      await allDone([this.volumes.create(), ...images.map((image) => this.pullIfMissing(image))]);
      await this.volumes.openToAllUsers(images);
    };
    await allDone([prepareVolumes(), this.network.join(pod), this.reservePorts()]);
  }

  startInitContainer(container: PodContainer): Promise<void> {
    return this.run(container, [`--network=${this.network.name}`]);
  }

  async startContainers(containers: PodContainer[]): Promise<void> {
    const { pod } = this.launch;
    const holder = containers.find(({ name }) => name === pod.containers[0]) as PodContainer;
    const ports = pod.ports.map(({ hostPort, containerPort }) => `--publish=127.0.0.1:${hostPort}:${containerPort}`);
    this.launch.progress('Starting the containers');
    const own = [`--network=${this.network.name}`, `--hostname=${hostnameOf(pod)}`, ...ports];
    await this.run(holder, own, addressArguments(pod.address));
    const joined = [`--network=container:${containerName(pod, holder.name)}`];
    await allDone(containers.filter((other) => other !== holder).map((other) => this.run(other, joined)));
  }

  private async pullIfMissing(image: string): Promise<void> {
    if (this.cli.name === 'podman' && FILE_TRANSPORT.test(image)) {
      throw new UserError(`The image "${image}" names a file or folder on this machine.`, {
        hint: 'Load it with `podman pull` or `podman load`, and use the name that it gets.',
      });
    }
    const { signal, progress } = this.launch;
    if (await this.cli.imageId(image, { signal })) return;
    progress(`Pulling image ${image}`);
    const pulled = await this.cli.attempt(['pull', '--quiet', '--', image], { signal });
    if (pulled.code === 0) return;
    const hint = `Check the image's name. For a private registry, run \`${this.cli.name} login\`.`;
    throw this.cli.failure(`pull image "${image}"`, pulled, hint);
  }

  private async reservePorts(): Promise<void> {
    const { pod, spec } = this.launch;
    const ports = allContainers(spec).flatMap((container) => container.ports ?? []);
    const tcp = ports.filter(({ protocol = 'TCP' }) => protocol === 'TCP');
    for (const [containerPort, chosen] of new Map(tcp.map((port) => [port.containerPort, port.hostPort]))) {
      checkHostPort(containerPort);
      const hostPort = chosen
        ? await reserveChosenPort(this.store, pod, chosen)
        : await reserveSparePort(this.store, pod, containerPort);
      pod.ports.push({ containerPort, hostPort });
    }
  }

  /** A container runs without its limits or its address if the engine refuses them. */
  private async run(container: PodContainer, placement: string[], address: string[] = []): Promise<void> {
    const { pod, warn } = this.launch;
    let limits = limitArguments(container);
    for (;;) {
      const result = await this.tryToRun(container, [...placement, ...address, ...limits]);
      if (result.code === 0) return;
      if (limits.length > 0 && LIMITS_REFUSED.test(result.stderr)) {
        warn(
          `Container "${container.name}" runs without its limits, because ${this.cli.name} cannot set them on this machine.`,
        );
        limits = [];
      } else if (address.length > 0 && ADDRESS_REFUSED.test(result.stderr)) {
        address = [];
      } else {
        throw this.startFailure(container, result);
      }
      await this.cli.attempt(['rm', '--force', '--volumes', containerName(pod, container.name)]);
    }
  }

  private startFailure({ name }: PodContainer, result: CallResult): UserError {
    if (!HOSTS_FILE_UNSEEN.test(result.stderr)) return this.cli.failure(`start container "${name}"`, result);
    return new UserError(`The ${this.cli.name} engine cannot see ${odoHomePath()}, from which pods mount files.`, {
      detail: result.stderr.trim(),
      hint: "Share that folder with the engine's virtual machine. An engine on another computer cannot be used.",
    });
  }

  /** Podman takes the value as a secret. Docker takes it only on the command line, where other users could read it. */
  private async variableArgument(
    container: PodContainer,
    [name, value]: [string, string],
    index: number,
  ): Promise<string> {
    if (this.cli.name === 'docker' || value === '' || !/^[\w.-]+$/.test(name)) return `--env=${name}=${value}`;
    const { pod, signal } = this.launch;
    const secret = `odo-${shortHash(`${pod.uid} ${container.name} ${index}`, 24)}`;
    if (!pod.secrets?.includes(secret)) {
      // Recorded first, so that it is removed with the pod even if odo is killed now.
      (pod.secrets ??= []).push(secret);
      this.store.putPod(pod);
      // Podman reads its input only from a pipe, and Node's are sockets.
      const file = this.store.podPath(pod.key, secret);
      writePrivately(file, value);
      try {
        await this.cli.call(`pass on the variable ${name}`, ['secret', 'create', secret, file], { signal });
      } finally {
        fs.rmSync(file, { force: true });
      }
    }
    return `--secret=${secret},type=env,target=${name}`;
  }

  private async tryToRun(container: PodContainer, extra: string[]): Promise<CallResult> {
    const { pod, spec, signal } = this.launch;
    const { env, command, args } = this.launch.resolve(container);
    const { file, others } = passEnvironment(env);
    const envFile = this.store.podPath(pod.key, `${container.name}.env`);
    const variables = await allDone(others.map((variable, index) => this.variableArgument(container, variable, index)));
    const mounts = this.volumes.argumentsFor(container);
    const restarts = !pod.runsOnce && pod.containers.includes(container.name) && !mounts.byHostPath;
    const options = [
      `--name=${containerName(pod, container.name)}`,
      ...labelArguments(this.store, pod.labels),
      `--stop-timeout=${pod.graceSeconds}`,
      `--env-file=${envFile}`,
      ...variables,
      ...(restarts ? ['--restart=unless-stopped'] : []),
      `--volume=${this.network.hostsFile(pod)}:/etc/hosts:ro,z`,
      ...mounts.args,
      ...(container.workingDir ? [`--workdir=${container.workingDir}`] : []),
      ...(command.length > 0 ? [`--entrypoint=${command[0]}`] : []),
      ...securityArguments(spec, container),
      ...extra,
      ...argumentsFrom('ODO_CONTAINER_RUN_ARGS'),
    ];
    writePrivately(envFile, file);
    try {
      const run = ['run', '--detach', ...options, '--', container.image, ...command.slice(1), ...args];
      return await this.cli.attempt(run, { signal });
    } finally {
      fs.rmSync(envFile, { force: true });
    }
  }
}
