import type { Duplex, Readable } from 'node:stream';
import type { PodContainer, PodSpec } from '../../kube/pod-spec.js';
import type { ContainerState, ExecOptions, ExecStream, LogOptions } from '../platform.js';
import type { Invocation } from './environment.js';
import type { ClaimId, PodRecord } from './store.js';
import type { Volume } from './volumes.js';

export interface Launch {
  /** The runtime fills in its ports, and drops the containers that it cannot run. */
  pod: PodRecord;
  spec: PodSpec;
  volumes: Map<string, Volume>;
  resolve: (container: PodContainer) => Invocation;
  signal: AbortSignal;
  progress: (text: string) => void;
  warn: (text: string) => void;
}

export interface Launcher {
  startInitContainer(container: PodContainer): Promise<void>;
  startContainers(containers: PodContainer[]): Promise<void>;
}

/** What runs containers where there is no kubelet: an engine, or this machine itself. */
export interface Runtime {
  /** The address of every Service, where they all have the same. */
  readonly clusterIP?: string;

  /** Gets images, volumes and ports ready. */
  prepare(launch: Launch): Promise<Launcher>;
  /** Leaves out containers that no longer exist. */
  inspect(pod: PodRecord): Promise<ContainerState[]>;
  /** Starts the pod's stopped containers, as after a reboot. */
  revive(pod: PodRecord, stopped: string[]): Promise<void>;
  waitForExit(pod: PodRecord, container: string, signal: AbortSignal): Promise<number>;
  /** Ends the containers, and drops the volumes that live as long as the pod. */
  remove(pod: PodRecord): Promise<void>;
  removeClaim(claim: ClaimId): Promise<void>;
  /** Called when a Service has changed, or a pod has come or gone. */
  updateNetwork?(): Promise<void>;

  exec(pod: PodRecord, container: string, argv: string[], options: ExecOptions): Promise<ExecStream>;
  connect(pod: PodRecord, port: number): Promise<Duplex>;
  logs(pod: PodRecord, container: string, options: LogOptions): Readable;
  resolvePath?(pod: PodRecord, container: string, path: string): string;
}
