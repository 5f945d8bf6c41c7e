import { childOf, isList, isRecord } from '../base/data.js';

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

/** A JSON merge patch (RFC 7386). `mergeLists` may merge two lists, which the patch would otherwise replace. */
export function mergePatch(
  original: unknown,
  patch: unknown,
  mergeLists?: (original: unknown[], patch: unknown[]) => unknown[],
): unknown {
  if (mergeLists && isList(original) && isList(patch)) return mergeLists(original, patch);
  if (!isRecord(patch)) return patch;
  const merged = new Map(Object.entries(isRecord(original) ? original : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else if (value !== undefined) merged.set(key, mergePatch(merged.get(key), value, mergeLists));
  }
  return Object.fromEntries(merged);
}

function mergeNamedItems(original: unknown[], patch: unknown[]): unknown[] {
  const isNamed = (item: unknown): boolean => typeof childOf(item, 'name') === 'string';
  if (patch.length === 0 || !original.every(isNamed) || !patch.every(isRecord)) return patch;
  const appliesTo = (item: unknown, change: Fields): boolean =>
    !isNamed(change) || change.name === childOf(item, 'name');
  const patched = original.map((item) => patch.filter((change) => appliesTo(item, change)).reduce(mergeByName, item));
  return [...patched, ...patch.filter((change) => !original.some((item) => appliesTo(item, change)))];
}

/** A JSON merge patch in which lists of named items merge by name. An item with no name patches them all. */
export function mergeByName(original: unknown, patch: unknown): unknown {
  return mergePatch(original, patch, mergeNamedItems);
}
