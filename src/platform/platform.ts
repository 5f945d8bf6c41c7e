import type { Duplex, Readable, Writable } from 'node:stream';
import type { KubeObject, Labels, ObjectRef, ObjectType } from '../kube/object.js';
import type { Capabilities, PlatformName } from './capabilities.js';

export type { PlatformName };

export interface ContainerState {
  name: string;
  running: boolean;
  restarts: number;
  /** Why it last ended, if it has: `OOMKilled`, `Error`… */
  lastExit?: { reason: string; code: number };
}

export interface PodState {
  name: string;
  /** Differs for every pod, also when the name is used again. */
  uid: string;
  phase: string;
  labels: Labels;
  startTime?: string;
  containers: ContainerState[];
}

export interface ContainerRef {
  pod: PodState;
  container: string;
}

export interface ExecOptions {
  /** Gives the program a terminal of this size; its stderr then arrives on stdout. */
  terminal?: { columns: number; rows: number };
  signal?: AbortSignal;
}

export interface ExecStream {
  /** Has back-pressure, and never emits an error: `exited` reports a broken stream. */
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  /**
   * The exit status. Rejects with a `ConnectionError` when the stream ends or goes silent without one, and with
   * a `UserError` when the program cannot be started. Leaving it unobserved is safe.
   */
  exited: Promise<number>;
  /** False where ending stdin cannot reach the program, as under `v4.channel.k8s.io`. */
  canCloseStdin: boolean;
  resize(columns: number, rows: number): void;
  /** Drops the stream. The program in the container may live on. */
  close(): void;
}

export interface LogOptions {
  follow?: boolean;
  tailLines?: number;
  /** Nothing older than this. */
  since?: Date;
  signal?: AbortSignal;
}

export interface WaitOptions {
  timeoutMs: number;
  signal?: AbortSignal;
  /** Told what the pod is waiting for, such as pulling an image. */
  onProgress?: (text: string) => void;
  /** Told what the platform cannot do as the workload asks. */
  onWarning?: (text: string) => void;
}

export interface PodSecurity {
  level: 'privileged' | 'baseline' | 'restricted';
  /** OpenShift picks the UID and `fsGroup` itself. */
  assignsUser: boolean;
}

/**
 * Where components run. Every platform takes Kubernetes objects; a container engine and `local` keep them on disk,
 * and run the Deployments and Jobs among them. Sync and commands are written once, above this interface.
 */
export interface Platform {
  readonly name: PlatformName;
  readonly namespace: string;
  readonly can: Capabilities;
  /** For messages, as in "the project shop" or "the podman platform". */
  readonly place: string;

  /** Whether objects of this type mean anything here. False, not an error, when asking is forbidden. */
  serves(type: ObjectType): Promise<boolean>;
  podSecurity(): Promise<PodSecurity>;

  /** Creates or updates, as a forced server-side apply does, and returns the stored object. */
  apply(object: KubeObject, options?: { dryRun?: boolean }): Promise<KubeObject>;
  /** A JSON merge patch, for what an apply cannot remove: fields that another manager set. */
  patch(ref: ObjectRef, mergePatch: object): Promise<KubeObject>;
  get<T extends KubeObject = KubeObject>(ref: ObjectRef): Promise<T | undefined>;
  /** Items carry their `apiVersion` and `kind`. A type that is not served has none. */
  list<T extends KubeObject = KubeObject>(type: ObjectType, labels?: Labels): Promise<T[]>;
  /** Also deletes what the object owns. False if it was not there. */
  delete(ref: ObjectRef, options?: { wait?: boolean }): Promise<boolean>;

  /** The pods with these labels that are not being deleted, newest first. */
  pods(labels: Labels): Promise<PodState[]>;
  /**
   * Resolves when a pod of the stored Deployment's current template has all its containers running (ready or
   * not), or when the stored Job has succeeded. Fails as soon as that is certain not to happen, with the reason.
   */
  awaitPod(workload: KubeObject, options: WaitOptions): Promise<PodState>;

  exec(target: ContainerRef, argv: string[], options?: ExecOptions): Promise<ExecStream>;
  /** One TCP connection to a port of the pod, also one that is bound to the pod's loopback alone. */
  connect(pod: PodState, port: number): Promise<Duplex>;
  /** Ends when the container does, or the signal fires. */
  logs(target: ContainerRef, options?: LogOptions): Promise<Readable>;

  /** The loopback port of this machine at which a port of the pod answers with no CLI running, if there is one. */
  publishedPort(pod: PodState, port: number): Promise<number | undefined>;
  /** An absolute path of the devfile's as the container's programs see it. Only `local` changes it. */
  resolvePath(target: ContainerRef, path: string): string;
  /** Releases connections, so that the process can end. */
  close(): void | Promise<void>;
}
