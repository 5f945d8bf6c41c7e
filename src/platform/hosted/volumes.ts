import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { parseQuantity } from '../../base/quantity.js';
import type { DataSource, PodSpec, PodVolume } from '../../kube/pod-spec.js';
import { MissingReference, readData, readKey, type DataKind } from './references.js';
import type { ClaimId, Store } from './store.js';
import { leavesFolder } from './validate.js';

type Files = Map<string, { content: Buffer; mode: number }>;

export type HostedVolume =
  | { type: 'claim'; claim: ClaimId }
  | { type: 'emptyDir'; name: string; inMemory: boolean; bytes?: number }
  | { type: 'files'; folder: string; files: Files };

/** The pod's volumes by name. Fails if an object that one refers to is missing. */
export function resolveVolumes(store: Store, podKey: string, spec: PodSpec): Map<string, HostedVolume> {
  return new Map((spec.volumes ?? []).map((volume) => [volume.name, resolveVolume(store, podKey, volume)]));
}

function resolveVolume(store: Store, podKey: string, volume: PodVolume): HostedVolume {
  const { name, persistentVolumeClaim, secret, configMap, projected, emptyDir } = volume;
  if (persistentVolumeClaim) {
    const { claimName } = persistentVolumeClaim;
    const uid = store.get('PersistentVolumeClaim', claimName)?.metadata.uid;
    if (!uid) throw new MissingReference(`The pod needs PersistentVolumeClaim "${claimName}", which does not exist.`);
    return { type: 'claim', claim: { name: claimName, uid } };
  }
  if (!secret && !configMap && !projected) {
    return {
      type: 'emptyDir',
      name,
      inMemory: emptyDir?.medium === 'Memory',
      bytes: parseQuantity(String(emptyDir?.sizeLimit)),
    };
  }
  const files: Files = new Map();
  const sources = projected?.sources ?? [{ secret: secret && { ...secret, name: secret.secretName }, configMap }];
  const defaultMode = projected?.defaultMode;
  for (const source of sources) {
    if (source.secret) project(store, 'Secret', { defaultMode, ...source.secret }, files);
    if (source.configMap) project(store, 'ConfigMap', { defaultMode, ...source.configMap }, files);
  }
  return { type: 'files', folder: store.podPath(podKey, 'files', name), files };
}

function project(store: Store, kind: DataKind, source: DataSource, files: Files): void {
  const keys = [...readData(store, kind, source).keys()];
  const items: DataSource['items'] = source.items ?? keys.map((key) => ({ key, path: key }));
  for (const { key, path, mode } of items) {
    if (leavesFolder(path)) throw new UserError(`"${path}" of ${kind} "${source.name}" points outside its volume.`);
    const content = readKey(store, kind, source, key);
    if (content) files.set(path, { content, mode: mode ?? source.defaultMode ?? 0o644 });
  }
}

/**
 * Updates the folders of Secret and ConfigMap volumes. The files are world-readable so that any container user can read
 * them. The pod's folder above them is private, which keeps out the machine's other users.
 */
export function writeFileVolumes(volumes: Iterable<HostedVolume>): void {
  for (const volume of volumes) {
    if (volume.type !== 'files') continue;
    const { folder, files } = volume;
    makeReadableFolder(folder);
    const wanted = new Set([...files.keys()].map((path) => path.split('/')[0]));
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      if (entry.isFile() && !wanted.has(entry.name)) fs.rmSync(join(folder, entry.name));
    }
    for (const [path, { content, mode }] of files) {
      const file = join(folder, path);
      if (readIfPresent(file)?.equals(content)) continue;
      makeReadableFolder(dirname(file));
      writeAtomically(file, content);
      fs.chmodSync(file, mode & 0o100 ? 0o755 : 0o644);
    }
  }
}

function makeReadableFolder(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  fs.chmodSync(folder, 0o755);
}
