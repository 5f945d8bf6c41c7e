import type { Duplex, Readable } from 'node:stream';
import { ConnectionError, UserError } from '../../base/errors.js';
import { mergePatch } from '../../kube/merge.js';
import {
  describeObject,
  hasLabels,
  matchesLabels,
  refOf,
  TYPES,
  type KubeObject,
  type Labels,
  type ObjectRef,
  type ObjectType,
} from '../../kube/object.js';
import type { PodSecurity } from '../../render/security.js';
import type {
  ContainerRef,
  ExecOptions,
  ExecStream,
  ContainerLogOptions,
  Platform,
  PlatformName,
  PodState,
  WaitOptions,
} from '../platform.js';
import { toStored } from './objects.js';
import { Pods } from './pods.js';
import type { Runtime } from './runtime.js';
import { Store, type PodRecord } from './store.js';
import { isWorkload, validateObject } from './validate.js';
import { Workloads } from './workloads.js';
import type { OnLockWait } from '../../base/lock.js';
import { CAPABILITIES, type Capabilities } from '../capabilities.js';

const SERVED: ObjectType[] = [TYPES.deployment, TYPES.job, TYPES.service, TYPES.secret, TYPES.configMap, TYPES.claim];

const isServed = (type: ObjectType): boolean =>
  SERVED.some(({ apiVersion, kind }) => apiVersion === type.apiVersion && kind === type.kind);

/** A platform with no API server: objects are files, and a runtime runs the pods of the workloads among them. */
export class HostedPlatform implements Platform {
  readonly can: Capabilities;
  readonly place: string;
  readonly placeId: string;
  private readonly store: Store;
  private readonly runtime: Runtime;
  private readonly podManager: Pods;
  private readonly workloads: Workloads;
  private readonly otherNamespaces = new Map<string, HostedPlatform>();

  constructor(
    readonly name: PlatformName,
    readonly namespace: string,
    private readonly openRuntime: (store: Store) => Runtime,
    private readonly onLockWait?: OnLockWait,
    /** Awaited before a pod may start. */
    private readonly admit?: () => Promise<void>,
  ) {
    this.can = CAPABILITIES[name];
    this.place = `the ${name} platform`;
    this.placeId = `${name}/${namespace}`;
    this.store = new Store(name, namespace, onLockWait);
    this.runtime = openRuntime(this.store);
    this.podManager = new Pods(this.store, this.runtime);
    this.workloads = new Workloads(this.store, this.podManager);
  }

  serves(type: ObjectType): Promise<boolean> {
    return Promise.resolve(isServed(type));
  }

  podSecurity(): Promise<PodSecurity> {
    return Promise.resolve({ level: 'privileged', assignsUser: false });
  }

  async apply(object: KubeObject, options: { dryRun?: boolean } = {}): Promise<KubeObject> {
    if (!isServed(object)) {
      throw new UserError(`${describeObject(object)} cannot be applied on ${this.name}.`, {
        hint: 'Only a cluster supports objects of this kind: use --platform cluster.',
      });
    }
    validateObject(object);
    if (isWorkload(object) && !options.dryRun) await this.admit?.();
    const { store, runtime, workloads, namespace } = this.in(object.metadata.namespace);
    const current = store.get(object.kind, object.metadata.name);
    const stored = toStored(object, current, { namespace, clusterIP: runtime.clusterIP });
    if (options.dryRun) return stored;
    if (stored !== current) store.put(stored);
    if (isWorkload(stored)) workloads.rollOut(stored);
    else if (stored.kind !== 'Service') workloads.retryBlocked();
    else if (stored !== current) await runtime.updateNetwork?.();
    return stored;
  }

  async patch(ref: ObjectRef, patch: object): Promise<KubeObject> {
    const current = await this.get(ref);
    if (!current) throw new UserError(`${ref.kind} "${ref.name}" does not exist.`);
    return this.apply(mergePatch(current, patch) as KubeObject);
  }

  get<T extends KubeObject = KubeObject>(ref: ObjectRef): Promise<T | undefined> {
    return promised(() => (isServed(ref) ? this.in(ref.namespace).store.get<T>(ref.kind, ref.name) : undefined));
  }

  list<T extends KubeObject = KubeObject>(type: ObjectType, labels: Labels = {}): Promise<T[]> {
    return promised(() => {
      const all = isServed(type) ? this.store.list<T>(type.kind) : [];
      return all.filter((object) => hasLabels(object, labels));
    });
  }

  async delete(ref: ObjectRef): Promise<boolean> {
    const object = await this.get(ref);
    if (!object) return false;
    const { store, runtime, workloads, podManager } = this.in(ref.namespace);
    const { name, uid = '' } = object.metadata;
    if (isWorkload(object)) await workloads.delete(object);
    else store.remove(object);
    if (object.kind === 'PersistentVolumeClaim') await podManager.releaseClaim({ name, uid });
    if (object.kind === 'Service') await runtime.updateNetwork?.();

    const all = SERVED.flatMap(({ kind }) => store.list(kind));
    const living = new Set(all.map(({ metadata }) => metadata.uid));
    const orphans = all.filter(({ metadata: { ownerReferences: owners = [] } }) => {
      return owners.some((owner) => owner.uid === uid) && !owners.some((owner) => living.has(owner.uid));
    });
    await Promise.all(orphans.map((orphan) => this.delete(refOf(orphan))));
    return true;
  }

  async pods(labels: Labels): Promise<PodState[]> {
    await this.workloads.settled();
    const matching = this.store.pods().filter((pod) => matchesLabels(pod.labels, labels));
    matching.sort((a, b) => Date.parse(b.startTime) - Date.parse(a.startTime));
    const states = await Promise.all(matching.map((pod) => this.podManager.state(pod)));
    // A pod whose containers were removed outside odo counts as deleted.
    return states.filter(({ phase, containers }) => phase === 'Pending' || containers.length > 0);
  }

  async awaitPod(workload: KubeObject, options: WaitOptions): Promise<PodState> {
    if (!isWorkload(workload)) throw new UserError(`A ${workload.kind} has no pod on ${this.name}.`);
    await this.admit?.();
    return this.in(workload.metadata.namespace).workloads.awaitPod(workload, options);
  }

  async exec(target: ContainerRef, argv: string[], options: ExecOptions = {}): Promise<ExecStream> {
    options.signal?.throwIfAborted();
    return this.runtime.exec(this.recordWith(target), target.container, argv, options);
  }

  async connect(pod: PodState, port: number): Promise<Duplex> {
    return this.runtime.connect(this.recordOf(pod), port);
  }

  logs(target: ContainerRef, options: ContainerLogOptions = {}): Promise<Readable> {
    return promised(() => this.runtime.logs(this.recordWith(target), target.container, options));
  }

  publishedPort(pod: PodState, port: number): Promise<number | undefined> {
    return promised(() => this.findRecord(pod)?.ports.find(({ containerPort }) => containerPort === port)?.hostPort);
  }

  resolvePath({ pod, container }: ContainerRef, path: string): string {
    return this.runtime.resolvePath ? this.runtime.resolvePath(this.recordOf(pod), container, path) : path;
  }

  skipDamaged(report: (path: string) => void): void {
    this.store.onDamaged = report;
  }

  async close(): Promise<void> {
    await Promise.all([this, ...this.otherNamespaces.values()].map(({ workloads }) => workloads.settled()));
  }

  private in(namespace: string | undefined): HostedPlatform {
    if (!namespace || namespace === this.namespace) return this;
    const other =
      this.otherNamespaces.get(namespace) ??
      new HostedPlatform(this.name, namespace, this.openRuntime, this.onLockWait);
    other.store.onDamaged = this.store.onDamaged;
    this.otherNamespaces.set(namespace, other);
    return other;
  }

  private findRecord({ uid }: PodState): PodRecord | undefined {
    return this.store.pods().find((pod) => pod.uid === uid);
  }

  private recordOf(pod: PodState): PodRecord {
    const record = this.findRecord(pod);
    if (!record) throw new ConnectionError(`Pod "${pod.name}" no longer exists.`);
    return record;
  }

  private recordWith({ pod, container }: ContainerRef): PodRecord {
    const record = this.recordOf(pod);
    if ([...record.initContainers, ...record.containers].includes(container)) return record;
    throw new UserError(`Container "${container}" does not run on ${this.name}.`, {
      hint: `The pod's containers are: ${record.containers.join(', ')}.`,
    });
  }
}

/** Turns a synchronous error into a rejected promise, to match the cluster platform. */
function promised<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => resolve(work()));
}
