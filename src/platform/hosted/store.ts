import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { hasCode, UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { odoHomePath } from '../../base/home.js';
import { type KubeObject, type Labels, TYPES } from '../../kube/object.js';
import type { PlatformName } from '../platform.js';
import { isObjectName } from './validate.js';
import { type OnLockWait, withLock } from '../../base/lock.js';
import { isList, isRecord, tryParseJson, valueAt } from '../../base/data.js';
import { isObject, isText } from '../../kube/stored-json.js';

export interface PodRecord {
  /** The name of the pod's folder: the kind and name of its workload. */
  key: string;
  name: string;
  uid: string;
  labels: Labels;
  startTime: string;
  templateHash: string;
  /** False while the pod is starting. It stays false if the CLI was killed during the start. */
  started: boolean;
  runsOnce: boolean;
  graceSeconds: number;
  initContainers: string[];
  containers: string[];
  ports: { containerPort: number; hostPort: number }[];
  claims: ClaimId[];
  emptyDirs: string[];
  /** The pod's IP address on an engine's network. */
  address?: string;
  /** On an engine: the `subPath`s that are mounted by their path on this machine. */
  boundSubPaths?: { volume: string; mountpoint: string; subPath: string }[];
  /** On Podman: the secrets that carry variables. */
  secrets?: string[];
}

export function podKey({ kind, metadata }: Pick<KubeObject, 'kind' | 'metadata'>): string {
  return `${kind.toLowerCase()}.${metadata.name}`;
}

/** A claim that is deleted and created again starts empty, so its data is keyed by its UID. */
export interface ClaimId {
  name: string;
  uid: string;
}

class DamagedFile extends UserError {
  constructor(readonly path: string) {
    super(`${path} is damaged.`, { hint: 'Delete that file, then run the command again.' });
  }
}

export function readJson<T>(path: string, hasShape: (value: unknown) => boolean = isRecord): T | undefined {
  const content = readIfPresent(path);
  if (!content) return undefined;
  const value = tryParseJson(content.toString());
  if (hasShape(value)) return value as T;
  throw new DamagedFile(path);
}

function isPodRecord(value: unknown): boolean {
  return (
    isText(valueAt(value, ['key'])) && ['containers', 'ports', 'claims'].every((list) => isList(valueAt(value, [list])))
  );
}

export function writePrivately(path: string, content: string): void {
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeAtomically(path, content, 0o600);
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return [];
    throw error;
  }
}

/** One namespace's objects and pods, as files under `~/.odo/platforms/<platform>/<namespace>/`. */
export class Store {
  readonly folder: string;
  /** If set, a damaged file is reported here and skipped. */
  onDamaged?: (path: string) => void;

  constructor(
    platform: PlatformName,
    readonly namespace: string,
    private readonly onLockWait?: OnLockWait,
  ) {
    if (!isObjectName(namespace)) throw new UserError(`"${namespace}" is not a valid namespace name.`);
    this.folder = odoHomePath('platforms', platform, namespace);
  }

  get<T extends KubeObject>(kind: string, name: string): T | undefined {
    if (!isObjectName(name)) return undefined;
    const object = this.read<T>(this.objectFile(kind, name), isObject);
    return (
      object ??
      (this.onDamaged && this.has(kind, name) ? (this.workloadFromPod(kind, name) as T | undefined) : undefined)
    );
  }

  /** Also true if its file is damaged. */
  has(kind: string, name: string): boolean {
    return isObjectName(name) && fs.existsSync(this.objectFile(kind, name));
  }

  list<T extends KubeObject>(kind: string): T[] {
    const files = namesIn(join(this.folder, 'objects', kind)).filter((file) => file.endsWith('.json'));
    return files.flatMap((file) => this.get<T>(kind, file.slice(0, -'.json'.length)) ?? []);
  }

  put(object: KubeObject): void {
    writePrivately(this.objectFile(object.kind, object.metadata.name), JSON.stringify(object, null, 2));
  }

  remove(object: KubeObject): void {
    fs.rmSync(this.objectFile(object.kind, object.metadata.name), { force: true });
  }

  podPath(key: string, ...parts: string[]): string {
    return join(this.folder, 'pods', key, ...parts);
  }

  pod(key: string): PodRecord | undefined {
    return this.read<PodRecord>(this.podPath(key, 'pod.json'), isPodRecord);
  }

  pods(): PodRecord[] {
    return namesIn(join(this.folder, 'pods')).flatMap((key) => this.pod(key) ?? []);
  }

  putPod(pod: PodRecord): void {
    writePrivately(this.podPath(pod.key, 'pod.json'), JSON.stringify(pod, null, 2));
  }

  whileLocked<T>(name: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const path = join(this.folder, 'locks', name);
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    return withLock(path, { onWait: this.onLockWait, signal }, work);
  }

  private read<T>(path: string, hasShape: (value: unknown) => boolean): T | undefined {
    try {
      return readJson<T>(path, hasShape);
    } catch (error) {
      if (!this.onDamaged || !(error instanceof DamagedFile)) throw error;
      this.onDamaged(error.path);
      return undefined;
    }
  }

  /** The labels of a damaged Deployment's pod still say whose it is, which is enough to delete it. */
  private workloadFromPod(kind: string, name: string): KubeObject | undefined {
    const pod = kind === TYPES.deployment.kind ? this.pod(podKey({ kind, metadata: { name } })) : undefined;
    return pod && { ...TYPES.deployment, metadata: { name, namespace: this.namespace, labels: pod.labels } };
  }

  private objectFile(kind: string, name: string): string {
    return join(this.folder, 'objects', kind, `${name}.json`);
  }
}

/** Also removes what a tool has made read-only, as Go does with its module cache. */
export function removeTree(folder: string): void {
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  try {
    remove();
  } catch (error) {
    if (!hasCode(error, 'EACCES', 'EPERM')) throw error;
    makeWritable(folder);
    remove();
  }
}

function makeWritable(folder: string): void {
  fs.chmodSync(folder, 0o700);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
  }
}
