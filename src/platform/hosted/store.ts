import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { hasCode, UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { odoHomePath } from '../../base/home.js';
import type { KubeObject, Labels } from '../../kube/object.js';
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

/** A claim that is deleted and created again starts empty, so its data is keyed by its UID. */
export interface ClaimId {
  name: string;
  uid: string;
}

export function readJson<T>(path: string, hasShape: (value: unknown) => boolean = isRecord): T | undefined {
  const content = readIfPresent(path);
  if (!content) return undefined;
  const value = tryParseJson(content.toString());
  if (hasShape(value)) return value as T;
  throw new UserError(`${path} is damaged.`, { hint: 'Delete that file, then run the command again.' });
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

  constructor(
    platform: PlatformName,
    readonly namespace: string,
    private readonly onLockWait?: OnLockWait,
  ) {
    if (!isObjectName(namespace)) throw new UserError(`"${namespace}" is not a valid namespace name.`);
    this.folder = odoHomePath('platforms', platform, namespace);
  }

  get<T extends KubeObject>(kind: string, name: string): T | undefined {
    return isObjectName(name) ? readJson<T>(this.objectFile(kind, name), isObject) : undefined;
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
    return readJson<PodRecord>(this.podPath(key, 'pod.json'), isPodRecord);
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
