import type { Duplex, Readable } from 'node:stream';
import type { PodContainer, PodSpec } from '../../kube/pod-spec.js';
import type { ContainerState, ExecOptions, ExecStream, ContainerLogOptions } from '../platform.js';
import type { ContainerInvocation } from './environment.js';
import type { ClaimId, PodRecord } from './store.js';
import type { HostedVolume } from './volumes.js';

export interface ContainerLaunch {
  /** The runtime fills in its ports, and drops the containers that it cannot run. */
  pod: PodRecord;
  spec: PodSpec;
  volumes: Map<string, HostedVolume>;
  resolve: (container: PodContainer) => ContainerInvocation;
  signal: AbortSignal;
  progress: (text: string) => void;
  warn: (text: string) => void;
}

export interface Launcher {
  startInitContainer(container: PodContainer): Promise<void>;
  startContainers(containers: PodContainer[]): Promise<void>;
}

/** Runs containers on a platform that has no kubelet: a container engine, or this machine itself. */
export interface Runtime {
  /** Set if all Services share one address. */
  readonly clusterIP?: string;

  /** Prepares images, volumes and ports. */
  prepare(launch: ContainerLaunch): Promise<Launcher>;
  /** Leaves out containers that no longer exist. */
  inspect(pod: PodRecord): Promise<ContainerState[]>;
  /** Starts the pod's stopped containers, as after a reboot. */
  restartStopped(pod: PodRecord, stopped: string[]): Promise<void>;
  waitForExit(pod: PodRecord, container: string, signal: AbortSignal): Promise<number>;
  /** Stops and removes the containers, and deletes the pod's ephemeral volumes. */
  remove(pod: PodRecord): Promise<void>;
  /** Stops a pod without its record, if the runtime can find it by its key. */
  removeUnrecorded?(key: string): Promise<void>;
  removeClaim(claim: ClaimId): Promise<void>;
  /** Called when a Service has changed, or a pod has been added or removed. */
  updateNetwork?(): Promise<void>;

  exec(pod: PodRecord, container: string, argv: string[], options: ExecOptions): Promise<ExecStream>;
  connect(pod: PodRecord, port: number): Promise<Duplex>;
  logs(pod: PodRecord, container: string, options: ContainerLogOptions): Readable;
  resolvePath?(pod: PodRecord, container: string, path: string): string;
}
