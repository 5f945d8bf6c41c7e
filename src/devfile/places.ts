/** Remembers where each object of a devfile was written, so that positions survive overriding, merging and conversion. */
import { childOf, type DataPath, isList, isRecord, setOwn, valueAt } from '../base/data.js';
import type { Position } from '../base/errors.js';
import type { YamlFile } from '../base/yaml.js';

export interface DevfileSource {
  yaml: YamlFile;
  /** The absolute path or URL against which its relative references resolve. */
  location: string;
}

export interface Place {
  source: DevfileSource;
  path: DataPath;
}

/** An overridden object has several places. The one that takes precedence comes first. */
const places = new WeakMap<object, Place[]>();

export function placed<T extends object>(value: T, place: Place): T {
  places.set(value, [place]);
  return value;
}

export function placedLike<T extends object>(value: T, ...originals: object[]): T {
  const all = originals.flatMap((original) => places.get(original) ?? []);
  places.set(value, all);
  return value;
}

export function copyWithPlaces<T>(value: T): T {
  if (isList(value)) return value.map(copyWithPlaces) as T;
  if (!isRecord(value)) return value;
  const copy = {};
  for (const [key, child] of Object.entries(value)) setOwn(copy, key, copyWithPlaces(child));
  return placedLike(copy, value) as T;
}

function stepsPresent({ source, path }: Place, rest: DataPath): number {
  const start = valueAt(source.yaml.value, path);
  const missing = rest.findIndex((_, index) => valueAt(start, rest.slice(0, index + 1)) === undefined);
  return missing < 0 ? rest.length : missing;
}

/** Where the part at `path` under `owner` was written. */
export function placeOf(owner: object, path: DataPath = []): Place | undefined {
  for (let depth = path.length; depth >= 0; depth--) {
    const value = path.slice(0, depth).reduce(childOf, owner);
    const candidates = isRecord(value) ? (places.get(value) ?? []) : [];
    if (candidates.length === 0) continue;
    const rest = path.slice(depth);
    const best = candidates.reduce((one, other) => (stepsPresent(other, rest) > stepsPresent(one, rest) ? other : one));
    return { source: best.source, path: [...best.path, ...rest] };
  }
  return undefined;
}

export function positionOf(owner: object, ...path: DataPath): Position | undefined {
  const place = placeOf(owner, path);
  return place?.source.yaml.locate(place.path);
}
