/** A chart may make a new password or certificate at each render. A push keeps the first, which a database has stored. */
import { childOf, type DataPath, indexIn, isList, isRecord, setOwn, valueAt } from '../../base/data.js';
import type { KubeObject } from '../../kube/object.js';

export interface GeneratedValue {
  /** The index of the object among those rendered. */
  object: number;
  path: DataPath;
  /** What a second render gave. */
  other: string;
}

function differences(first: unknown, second: unknown, path: DataPath): Omit<GeneratedValue, 'object'>[] {
  if (typeof first === 'string' && typeof second === 'string') return first === second ? [] : [{ path, other: second }];
  if (!isList(first) && !isRecord(first)) return [];
  return Object.entries(first).flatMap(([key, value]) => {
    // An item is found again by its name after the list was edited.
    const name = childOf(value, 'name');
    const step = !isList(first) ? key : typeof name === 'string' ? name : Number(key);
    return differences(value, childOf(second, step), [...path, step]);
  });
}

/** Compares two renders of the same files. */
export function findGeneratedValues(first: readonly KubeObject[], second: readonly KubeObject[]): GeneratedValue[] {
  return first.flatMap((object, index) =>
    differences(object, second[index], []).map((difference) => ({ object: index, ...difference })),
  );
}

/** Whether `earlier` differs from a render only where two renders differ. If not, a file around the value was edited. */
function isSameButGenerated(earlier: string, rendered: string, other: string): boolean {
  if (rendered.includes('-----BEGIN ')) return true;
  const [before, second] = [earlier, other].map((text) => new Set(text.split('\n'))) as [Set<string>, Set<string>];
  const lines = rendered.split('\n');
  return lines.length === earlier.split('\n').length && lines.every((line) => !second.has(line) || before.has(line));
}

/** Gives each generated value the one that it has in the earlier version of its object, if there is one. */
export function keepGeneratedValues(
  rendered: readonly KubeObject[],
  generated: readonly GeneratedValue[],
  earlierOf: (object: KubeObject) => KubeObject | undefined,
): KubeObject[] {
  const objects = structuredClone(rendered) as KubeObject[];
  for (const { object: index, path, other } of generated) {
    const object = objects[index]!;
    const [earlier, now] = [earlierOf(object), object].map((version) => valueAt(version, path));
    if (typeof earlier !== 'string' || typeof now !== 'string') continue;
    const isEncoded = object.kind === 'Secret' && path[0] === 'data';
    const plain = (text: string): string => (isEncoded ? Buffer.from(text, 'base64').toString('latin1') : text);
    if (!isSameButGenerated(plain(earlier), plain(now), plain(other))) continue;
    const [owner, step] = [valueAt(object, path.slice(0, -1)) as object, path.at(-1)!];
    setOwn(owner, isList(owner) ? indexIn(owner, step) : step, earlier);
  }
  return objects;
}
