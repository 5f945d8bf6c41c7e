import type { Duplex, Readable, Writable } from 'node:stream';
import type { KubeObject, Labels, ObjectRef, ObjectType } from '../kube/object.js';
import type { PodSecurity } from '../render/security.js';
import type { Capabilities, PlatformName } from './capabilities.js';

export type { PlatformName };

export interface ContainerState {
  name: string;
  running: boolean;
  restarts: number;
  /** When it was last restarted, if it runs and the platform tells. */
  restartedAt?: string;
  /** Why the container last exited, if it has, such as `OOMKilled` or `Error`. */
  lastExit?: { reason: string; code: number; message?: string };
}

export interface PodState {
  name: string;
  /** Unique to each pod, even when a name is reused. */
  uid: string;
  phase: string;
  labels: Labels;
  startTime?: string;
  /** The platform's reason, if it has ended the pod as a whole, as an eviction does. */
  ended?: string;
  containers: ContainerState[];
}

export interface ContainerRef {
  pod: PodState;
  container: string;
}

export interface ConnectOptions {
  /** More connections to this pod are likely to follow, so the platform may prepare for them. */
  expectMore?: boolean;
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
   * The exit status. Rejects with a `ConnectionError` if the stream ends or times out without one, and with a
   * `UserError` if the program cannot be started. It is safe not to await it.
   */
  exited: Promise<number>;
  /** False if the protocol cannot signal the end of stdin to the program, as with `v4.channel.k8s.io`. */
  canCloseStdin: boolean;
  resize(columns: number, rows: number): void;
  /** Closes the stream. The program in the container may keep running. */
  close(): void;
}

export interface ContainerLogOptions {
  follow?: boolean;
  tailLines?: number;
  /** Omits lines older than this. */
  since?: Date;
  signal?: AbortSignal;
}

export interface WaitOptions {
  timeoutMs: number;
  signal?: AbortSignal;
  /** Called with what the pod is waiting for, such as an image pull. */
  onProgress?: (text: string) => void;
  /** Called when the platform cannot do something that the workload asks for. */
  onWarning?: (text: string) => void;
  /** On a cluster, a crash is no failure while something that the container may need is starting. */
  allowForNeighbours?: boolean;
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
  /** Names the platform, namespace and server. Whatever odo records about a push is keyed by it. */
  readonly placeId: string;

  /** Whether the platform supports this type. Returns false, instead of throwing, if discovery is forbidden. */
  serves(type: ObjectType, options?: { uncached?: boolean }): Promise<boolean>;
  podSecurity(): Promise<PodSecurity>;

  /** Creates or updates, as a forced server-side apply does, and returns the stored object. */
  apply(object: KubeObject, options?: { dryRun?: boolean }): Promise<KubeObject>;
  /** A JSON merge patch, for what an apply cannot remove: fields that another manager set. */
  patch(ref: ObjectRef, mergePatch: object): Promise<KubeObject>;
  get<T extends KubeObject = KubeObject>(ref: ObjectRef): Promise<T | undefined>;
  /** Items include their `apiVersion` and `kind`. The list is empty for a type that is not served. */
  list<T extends KubeObject = KubeObject>(type: ObjectType, labels?: Labels): Promise<T[]>;
  /** Also deletes the object's dependents. Returns false if it did not exist. */
  delete(ref: ObjectRef, options?: { wait?: boolean; signal?: AbortSignal }): Promise<boolean>;

  /** The pods with these labels that are not being deleted, newest first. */
  pods(labels: Labels): Promise<PodState[]>;
  /**
   * Resolves when a pod of the stored Deployment's current template has all its containers running (ready or
   * not), or when the stored Job has succeeded. Fails as soon as that is certain not to happen, with the reason.
   */
  awaitPod(workload: KubeObject, options: WaitOptions): Promise<PodState>;

  exec(target: ContainerRef, argv: string[], options?: ExecOptions): Promise<ExecStream>;
  /** Opens a TCP connection to a port of the pod, even one that is bound only to the pod's loopback. */
  connect(pod: PodState, port: number, options?: ConnectOptions): Promise<Duplex>;
  /** Ends when the container does, or the signal fires. */
  logs(target: ContainerRef, options?: ContainerLogOptions): Promise<Readable>;

  /** Returns the host's loopback port that reaches this port of the pod while odo is not running, if there is one. */
  publishedPort(pod: PodState, port: number): Promise<number | undefined>;
  /** Maps an absolute path from the devfile to the path that the container's programs see. Only `local` changes it. */
  resolvePath(target: ContainerRef, path: string): string;
  /** For deleting, on a platform that keeps files: from now on, a damaged one is reported and skipped. */
  skipDamaged?(report: (path: string) => void): void;
  /** Releases connections, so that the process can end. */
  close(): void | Promise<void>;
}
