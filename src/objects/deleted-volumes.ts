/** `odo storage delete` of a mounted volume takes effect at the next push of that component to that place. */
import type { ConnectedComponent } from '../load/connect.js';
import type { ComponentIdentity } from '../render/labels.js';
import { earlierPush, formerIdentity, isSameComponent, notePushOfOdo2Or3 } from './pushed-as.js';
import { type AppliedRecord, type DeletedVolume, placeIn, readRecord, updateRecord } from './record.js';

/** Release 4.0.0 noted no place, so its deletions count only if the folder has pushed to no other. */
function earlierDeletions(target: ConnectedComponent, record: AppliedRecord): DeletedVolume[] {
  if (record.deletedVolumes.length === 0) return [];
  const pushes = Object.keys(record.pushedAs).length + Object.values(record.places).filter((at) => at.pushedAs).length;
  const pushed = pushes <= 1 ? earlierPush(target) : undefined;
  return pushed ? record.deletedVolumes.map((volume) => ({ ...pushed, volume })) : [];
}

function deletionsAt(target: ConnectedComponent, record: AppliedRecord): DeletedVolume[] {
  return [...placeIn(record, target.platform.placeId).deletedVolumes, ...earlierDeletions(target, record)];
}

function change(target: ConnectedComponent, edit: (deletions: DeletedVolume[]) => DeletedVolume[]): void {
  updateRecord(target.component.folder, (record) => {
    placeIn(record, target.platform.placeId).deletedVolumes = edit(deletionsAt(target, record));
    record.deletedVolumes = [];
  });
}

/** Gives the deletions of release 4.0.0 their place. Call it before the record of that release's push is dropped. */
export function placeEarlierDeletions(target: ConnectedComponent): void {
  change(target, (deletions) => deletions);
}

export function volumesToDelete(target: ConnectedComponent, owner: ComponentIdentity = target.component): string[] {
  const deletions = deletionsAt(target, readRecord(target.component.folder));
  return deletions.filter((deletion) => isSameComponent(deletion, owner)).map(({ volume }) => volume);
}

/** Until a rename is pushed, the data is under the former name. */
export function scheduleDeletion(target: ConnectedComponent, volume: string, owner?: ComponentIdentity): void {
  notePushOfOdo2Or3(target.component);
  const { name, app } = owner ?? formerIdentity(target) ?? target.component;
  if (!volumesToDelete(target, { name, app }).includes(volume))
    change(target, (all) => [...all, { name, app, volume }]);
}

export function clearDeletions(target: ConnectedComponent, owner: ComponentIdentity = target.component): void {
  change(target, (deletions) => deletions.filter((deletion) => !isSameComponent(deletion, owner)));
}

/** For a volume that is back in the devfile, and so is wanted in every place. */
export function cancelDeletion(folder: string, volume: string): void {
  updateRecord(folder, (record) => {
    record.deletedVolumes = record.deletedVolumes.filter((deleted) => deleted !== volume);
    for (const place of Object.values(record.places)) {
      place.deletedVolumes = place.deletedVolumes.filter((deletion) => deletion.volume !== volume);
    }
  });
}
