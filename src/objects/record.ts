import { isDeepStrictEqual } from 'node:util';
import { isList, isRecord, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { withFileLock } from '../base/lock.js';
import type { ComponentIdentity } from '../render/labels.js';
import { statePath } from '../base/state-paths.js';
import { isSameFolder, newFolderId, printOf } from './folder-print.js';

export interface DeletedVolume {
  volume: string;
  app: string;
  /** Of its claim. Absent if the platform could not be asked. */
  uid?: string;
}

export interface PlaceRecord {
  /** The component's name and application at its last push. */
  pushedAs?: ComponentIdentity;
  /** Volumes whose data `odo storage delete` has asked the next push to delete. */
  deletedVolumes: DeletedVolume[];
}

/** State of a folder's pushes that cannot be kept on the platform: `.odo/odo-applied.json`. */
export interface AppliedRecord {
  /** Names the folder on the objects that it makes. */
  id: string;
  /** By the platform's `placeId`. */
  places: Record<string, PlaceRecord>;
  /** Pushes by an odo that did not mark its objects, by `<platform>/<namespace>`. */
  pushedAs: Record<string, ComponentIdentity>;
  /** The pending deletions of release 4.0.0, which name no place. */
  deletedVolumes: string[];
}

function isIdentity(value: unknown): value is ComponentIdentity {
  return isRecord(value) && typeof value.name === 'string' && typeof value.app === 'string';
}

function isDeletedVolume(value: unknown): value is DeletedVolume {
  return isRecord(value) && typeof value.volume === 'string' && typeof value.app === 'string';
}

function toPlace(stored: unknown): PlaceRecord {
  const { pushedAs, deletedVolumes } = isRecord(stored) ? stored : ({} as Record<string, unknown>);
  return {
    ...(isIdentity(pushedAs) && { pushedAs }),
    deletedVolumes: isList(deletedVolumes) ? deletedVolumes.filter(isDeletedVolume) : [],
  };
}

function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(isRecord(value) ? value : {});
}

/** A damaged record counts as empty. That is safe: at worst, objects are not deleted. */
function readStored(folder: string): Record<string, unknown> {
  const stored = tryParseJson(readIfPresent(statePath(folder, 'applied'))?.toString() ?? 'null');
  return isRecord(stored) ? stored : {};
}

function holdsRecord(folder: string, id: unknown): boolean {
  try {
    const stored = readStored(folder);
    return stored.folder !== undefined && stored.id === id;
  } catch {
    // It is there, and someone else's.
    return true;
  }
}

/** A copy of a folder starts with an empty record and an id of its own: the original's objects are not the copy's. */
export function readRecord(folder: string): AppliedRecord {
  const stored = readStored(folder);
  const print = printOf(folder);
  const { id, folder: former } = stored;
  const isOwn = typeof former === 'string' && isSameFolder(stored, print, () => holdsRecord(former, id));
  if (!isOwn) return { id: newFolderId(print), places: {}, pushedAs: {}, deletedVolumes: [] };
  return {
    id: typeof id === 'string' ? id : newFolderId(print),
    places: Object.fromEntries(entriesOf(stored.places).map(([place, value]) => [place, toPlace(value)])),
    pushedAs: Object.fromEntries(
      entriesOf(stored.pushedAs).flatMap(([place, value]) => (isIdentity(value) ? [[place, value]] : [])),
    ),
    deletedVolumes: isList(stored.deletedVolumes) ? stored.deletedVolumes.map(String) : [],
  };
}

function changed(folder: string, change: (record: AppliedRecord) => void): AppliedRecord {
  const record = readRecord(folder);
  change(record);
  const isInUse = ([, place]: [string, PlaceRecord]): boolean => !!place.pushedAs || place.deletedVolumes.length > 0;
  return { ...record, places: Object.fromEntries(Object.entries(record.places).filter(isInUse)) };
}

function save(folder: string, change: (record: AppliedRecord) => void): void {
  const path = statePath(folder, 'applied');
  withFileLock(path, () =>
    writeAtomically(path, `${JSON.stringify({ ...printOf(folder), ...changed(folder, change) })}\n`),
  );
}

/** Writes nothing if nothing changes. `change` may be called twice. */
export function updateRecord(folder: string, change: (record: AppliedRecord) => void): void {
  if (!isDeepStrictEqual(readRecord(folder), changed(folder, change))) save(folder, change);
}

/** Stores the folder's id and where the folder is now, so that the id survives the next move. */
export function saveFolderId(folder: string): void {
  const stored = readStored(folder);
  const isCurrent = Object.entries(printOf(folder)).every(([key, value]) => stored[key] === value);
  if (!isCurrent || typeof stored.id !== 'string') save(folder, () => undefined);
}

/** The part of the record that is about one place, to read or to change. */
export function placeIn(record: AppliedRecord, placeId: string): PlaceRecord {
  return (record.places[placeId] ??= { deletedVolumes: [] });
}

export function hasPushes({ places, pushedAs }: AppliedRecord): boolean {
  return Object.keys(pushedAs).length > 0 || Object.values(places).some((place) => place.pushedAs);
}
