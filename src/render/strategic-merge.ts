import { isRecord } from '../base/data.js';

type Fields = Record<string, unknown>;

/** The lists of a pod that Kubernetes merges item by item, with the field that tells their items apart. */
const MERGE_KEYS = new Map([
  ['containers', 'name'],
  ['initContainers', 'name'],
  ['volumes', 'name'],
  ['env', 'name'],
  ['imagePullSecrets', 'name'],
  ['resourceClaims', 'name'],
  ['schedulingGates', 'name'],
  ['volumeMounts', 'mountPath'],
  ['volumeDevices', 'devicePath'],
  ['ports', 'containerPort'],
  ['hostAliases', 'ip'],
  ['topologySpreadConstraints', 'topologyKey'],
]);

function mergeList(original: unknown, patch: unknown[], key: string): unknown[] {
  const isReplaceMark = (item: unknown): boolean => isRecord(item) && item.$patch === 'replace' && !(key in item);
  const merged: unknown[] = Array.isArray(original) && !patch.some(isReplaceMark) ? [...(original as unknown[])] : [];
  for (const item of patch.filter((each) => !isReplaceMark(each))) {
    const index = merged.findIndex((each) => isRecord(each) && isRecord(item) && each[key] === item[key]);
    merged[index < 0 ? merged.length : index] = mergeValue(merged[index], item);
  }
  return merged.filter((item) => item !== undefined);
}

function mergeValue(original: unknown, patch: unknown, listKey?: string): unknown {
  if (Array.isArray(patch) && listKey) return mergeList(original, patch, listKey);
  if (!isRecord(patch)) return patch ?? undefined;
  const { $patch, ...fields } = patch;
  if ($patch === 'delete') return undefined;

  const merged = new Map(isRecord(original) && $patch !== 'replace' ? Object.entries(original) : []);
  for (const [field, value] of Object.entries(fields)) {
    const result = mergeValue(merged.get(field), value, MERGE_KEYS.get(field));
    if (result === undefined) merged.delete(field);
    else merged.set(field, result);
  }
  return Object.fromEntries(merged);
}

/** Kubernetes' strategic merge patch for pods and containers, with `null`, `$patch: replace` and `$patch: delete`. */
export function strategicMerge<T>(original: T, patch: Fields): T {
  return mergeValue(original, patch) as T;
}
