import { childOf, isList, isRecord, setOwn } from '../../base/data.js';

function isNamed(item: unknown): boolean {
  return typeof childOf(item, 'name') === 'string';
}

/** A JSON merge patch, except that lists of named items merge by name; an item with no name patches them all. */
export function mergePatch(original: unknown, patch: unknown): unknown {
  if (isList(original) && isList(patch) && patch.length > 0 && original.every(isNamed) && patch.every(isRecord)) {
    const isFor = (item: unknown, change: Record<string, unknown>): boolean =>
      !isNamed(change) || change.name === childOf(item, 'name');
    const patched = original.map((item) => patch.filter((change) => isFor(item, change)).reduce(mergePatch, item));
    return [...patched, ...patch.filter((change) => !original.some((item) => isFor(item, change)))];
  }
  if (!isRecord(patch)) return patch;
  const result = isRecord(original) ? { ...original } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else setOwn(result, key, mergePatch(childOf(result, key), value));
  }
  return result;
}
