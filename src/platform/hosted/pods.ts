import { randomUUID } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { UserError } from '../../base/errors.js';
import type { Workload } from '../../kube/kinds.js';
import { TYPES } from '../../kube/object.js';
import { allContainers, type PodContainer } from '../../kube/pod-spec.js';
import { digestOf } from '../../render/digest.js';
import type { ContainerState, PodState } from '../platform.js';
import { resolveInvocation } from './environment.js';
import type { ContainerLaunch, Runtime } from './runtime.js';
import { podKey, removeTree, type ClaimId, type PodRecord, type Store } from './store.js';
import { resolveVolumes, writeFileVolumes, type HostedVolume } from './volumes.js';

export type Observer = Pick<ContainerLaunch, 'signal' | 'progress' | 'warn'>;

const LINES_IN_A_FAILURE = 20;

const isSidecar = (container: PodContainer): boolean => container.restartPolicy === 'Always';

/** Starts, replaces and removes the one pod of each workload. The caller holds that workload's lock. */
export class Pods {
  constructor(
    private readonly store: Store,
    private readonly runtime: Runtime,
  ) {}

  /** Ensures that a pod of the workload's current template is started, or throws with the reason. */
  async ensure(workload: Workload, observer: Observer): Promise<PodState> {
    const { template } = workload.spec;
    const volumes = resolveVolumes(this.store, podKey(workload), template.spec);
    const wanted = newRecord(workload, [...volumes.values()]);
    const current = this.store.pod(wanted.key);
    if (current?.started && current.templateHash === wanted.templateHash) {
      writeFileVolumes(volumes.values());
      const resumed = await this.resume(current);
      if (resumed) return resumed;
    }

    const resolve: ContainerLaunch['resolve'] = (container) =>
      resolveInvocation(this.store, { ...wanted, template }, container);
    // Resolve first, so that a missing Secret is reported before the old pod is removed.
    allContainers(template.spec).forEach(resolve);
    if (current) await this.discard(current);
    try {
      return await this.start({ ...observer, pod: wanted, spec: template.spec, volumes, resolve });
    } catch (error) {
      // Remove the pod, because an engine would restart a crashing container for ever, with no back-off.
      await this.remove(wanted).catch(() => {});
      throw error;
    }
  }

  async state(pod: PodRecord): Promise<PodState> {
    const containers = pod.started ? await this.runtime.inspect(pod) : [];
    const { name, uid, labels, startTime } = pod;
    return { name, uid, labels, startTime, containers, phase: phaseOf(pod, containers) };
  }

  async remove(pod: PodRecord): Promise<void> {
    await this.discard(pod);
    await this.runtime.updateNetwork?.();
  }

  /** For a pod whose record is missing or damaged. */
  async removeUnrecorded(key: string): Promise<void> {
    if (!this.runtime.removeUnrecorded) return;
    await this.runtime.removeUnrecorded(key);
    removeTree(this.store.podPath(key));
  }

  /** Deletes the data of a deleted claim. If a pod still mounts it, the data is deleted with that pod instead. */
  async releaseClaim(claim: ClaimId): Promise<void> {
    const stored = this.store.get(TYPES.claim.kind, claim.name);
    // A claim whose file is damaged keeps its data.
    const exists = stored ? stored.metadata.uid === claim.uid : this.store.has(TYPES.claim.kind, claim.name);
    const mounted = this.store.pods().some((pod) => pod.claims.some(({ uid }) => uid === claim.uid));
    if (!exists && !mounted) await this.runtime.removeClaim(claim);
  }

  async expectSuccess(pod: PodRecord, container: string, signal: AbortSignal): Promise<void> {
    const code = await this.runtime.waitForExit(pod, container, signal);
    if (code !== 0) throw await this.failure(pod, container, `failed with exit code ${code}`);
  }

  private async start(launch: ContainerLaunch): Promise<PodState> {
    const { pod, spec, signal } = launch;
    this.store.putPod(pod);
    writeFileVolumes(launch.volumes.values());
    const launcher = await this.runtime.prepare(launch);
    for (const container of allContainers(spec).filter(({ name }) => pod.initContainers.includes(name))) {
      launch.progress(`Running init container "${container.name}"`);
      await launcher.startInitContainer(container);
      await this.expectSuccess(pod, container.name, signal);
    }
    await launcher.startContainers(allContainers(spec).filter(({ name }) => pod.containers.includes(name)));
    pod.started = true;
    const state = await this.state(pod);
    const crashed = state.containers.find(({ running, restarts }) => !running || restarts > 0);
    if (crashed && !pod.runsOnce) throw await this.failure(pod, crashed.name, describeCrash(crashed));
    this.store.putPod(pod);
    await this.runtime.updateNetwork?.();
    return state;
  }

  /** Restarts the pod's stopped containers. Returns undefined if the pod must be replaced. */
  private async resume(pod: PodRecord): Promise<PodState | undefined> {
    let state = await this.state(pod);
    if (pod.runsOnce) return state;
    if (state.containers.length < pod.containers.length) return undefined;
    const stopped = state.containers.filter(({ running }) => !running).map(({ name }) => name);
    if (stopped.length === 0) return state;
    await this.runtime.restartStopped(pod, stopped).catch(() => {});
    state = await this.state(pod);
    return state.containers.every(({ running }) => running) ? state : undefined;
  }

  private async discard(pod: PodRecord): Promise<void> {
    await this.runtime.remove(pod);
    removeTree(this.store.podPath(pod.key));
    await Promise.all(pod.claims.map((claim) => this.releaseClaim(claim)));
  }

  private async failure(pod: PodRecord, container: string, what: string): Promise<UserError> {
    const detail = await text(this.runtime.logs(pod, container, { tailLines: LINES_IN_A_FAILURE })).catch(() => '');
    return new UserError(`Container "${container}" ${what}.`, { detail: detail.trimEnd() || undefined });
  }
}

function newRecord(workload: Workload, volumes: HostedVolume[]): PodRecord {
  const { metadata, spec } = workload.spec.template;
  const initContainers = spec.initContainers ?? [];
  const claims = volumes.flatMap((volume) => (volume.type === 'claim' ? [volume.claim] : []));
  const runsOnce = workload.kind === 'Job';
  const jobLabels = { 'job-name': workload.metadata.name, 'batch.kubernetes.io/job-name': workload.metadata.name };
  const uid = randomUUID();
  return {
    key: podKey(workload),
    name: `${workload.metadata.name}-${uid.slice(0, 8)}`,
    uid,
    labels: { ...metadata?.labels, ...(runsOnce && jobLabels) },
    startTime: new Date().toISOString(),
    templateHash: digestOf([workload.spec.template, claims]),
    started: false,
    runsOnce,
    graceSeconds: spec.terminationGracePeriodSeconds ?? 30,
    initContainers: initContainers.filter((container) => !isSidecar(container)).map(({ name }) => name),
    containers: [...spec.containers, ...initContainers.filter(isSidecar)].map(({ name }) => name),
    ports: [],
    claims,
    emptyDirs: volumes.flatMap((volume) => (volume.type === 'emptyDir' ? [volume.name] : [])),
  };
}

function phaseOf(pod: PodRecord, containers: ContainerState[]): string {
  if (!pod.started) return 'Pending';
  if (containers.some(({ running }) => running)) return 'Running';
  const succeeded = containers.length > 0 && containers.every(({ lastExit }) => lastExit?.code === 0);
  return pod.runsOnce && succeeded ? 'Succeeded' : 'Failed';
}

function describeCrash({ lastExit }: ContainerState): string {
  if (lastExit?.reason === 'OOMKilled') return 'was killed for exceeding its memory limit (OOMKilled)';
  return `exits as soon as it starts${lastExit ? `, with exit code ${lastExit.code}` : ''}`;
}
