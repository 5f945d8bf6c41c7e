/** `odo storage delete` of a mounted volume takes effect at the next push to the same place. */
import type { KubeObject } from '../kube/object.js';
import type { ConnectedComponent } from '../load/connect.js';
import { volumeOfClaim } from '../render/claims.js';
import { makerOf } from './marks.js';
import { isOwner, ownerAt } from './ownership.js';
import { earlierPush, notePushOfOdo2Or3 } from './pushed-as.js';
import { type AppliedRecord, type DeletedVolume, placeIn, readRecord, updateRecord } from './record.js';

/** Release 4.0.0 noted no place, so its deletions count only if the folder has pushed to no other. */
function earlierDeletions(target: ConnectedComponent, record: AppliedRecord): DeletedVolume[] {
  if (record.deletedVolumes.length === 0) return [];
  const pushes = Object.keys(record.pushedAs).length + Object.values(record.places).filter((at) => at.pushedAs).length;
  const pushed = pushes <= 1 ? earlierPush(target) : undefined;
  return pushed ? record.deletedVolumes.map((volume) => ({ volume, app: pushed.app })) : [];
}

function deletionsAt(target: ConnectedComponent, record = readRecord(target.component.folder)): DeletedVolume[] {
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

export function hasPendingDeletions(target: ConnectedComponent): boolean {
  return deletionsAt(target).some(({ app }) => app === target.component.app);
}

/** A claim that was made since the command, perhaps by someone else, is not the one that it named. */
export function isPendingDeletion(target: ConnectedComponent, claim: KubeObject): boolean {
  return deletionsAt(target).some(({ volume, app, uid }) => {
    if (uid) return uid === claim.metadata.uid;
    return volume === volumeOfClaim(claim) && app === target.component.app && isOwner(ownerAt(target), makerOf(claim));
  });
}

export function scheduleDeletion(target: ConnectedComponent, volume: string, uid: string | undefined): void {
  notePushOfOdo2Or3(target.component);
  change(target, (deletions) => [...deletions, { volume, app: target.component.app, uid }]);
}

export function clearDeletions(target: ConnectedComponent): void {
  change(target, (deletions) => deletions.filter(({ app }) => app !== target.component.app));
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
