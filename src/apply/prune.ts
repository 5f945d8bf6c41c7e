import type { Deployment } from '../kube/kinds.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { devInventory } from '../objects/inventory.js';
import { annotatedInventory } from '../objects/annotations.js';
import { prune } from '../objects/remove.js';
import { volumeOfClaim } from '../render/claims.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { ObjectSet } from '../kube/object-set.js';
import { devLeftovers, objectsIn, type PushPlan, wantedObjects } from './plan.js';
import { mountedClaimNames } from '../objects/read.js';
import { readRecord, updateRecord } from '../objects/record.js';
import type { Writer } from '../objects/write.js';

/** The unmounted claims that `odo storage delete` has marked for deletion. */
export function claimsToDelete(folder: string, detached: KubeObject[]): KubeObject[] {
  const { deletedVolumes } = readRecord(folder);
  return detached.filter((claim) => deletedVolumes.includes(volumeOfClaim(claim) ?? ''));
}

function reportDetached(context: Context, claim: KubeObject): void {
  const volume = volumeOfClaim(claim);
  if (!volume) {
    warn(context, `${describeObject(claim)} is no longer in the devfile, but may hold data and is kept.`, {
      hint: '`odo delete` deletes it.',
    });
    return;
  }
  warn(context, `The volume "${volume}" is no longer mounted. Its data is kept in the claim ${claim.metadata.name}.`, {
    hint: `Put it back in the devfile to use the data again, or delete the data with \`odo storage delete ${volume}\`.`,
  });
}

/** Deletes what the devfile no longer names. `before` is the main Deployment as it was before this push. */
export async function pruneDevObjects(
  context: Context,
  target: ConnectedComponent,
  { plan, writer, before }: { plan: PushPlan; writer: Writer; before?: Deployment },
): Promise<void> {
  const { component, platform } = target;
  const wanted = await wantedObjects(target, plan);
  const leftovers = devLeftovers(writer.live, wanted);
  const marked = claimsToDelete(component.folder, leftovers.kept);
  const stale = [...leftovers.stale, ...marked];
  const kept = leftovers.kept.filter((object) => !marked.includes(object));

  const listed = new ObjectSet(platform.namespace, annotatedInventory(before));
  const objects = [...listed.all().filter((ref) => wanted.has(ref)), ...objectsIn(plan).map(refOf)];
  // A claim in the component's namespace is found by its labels. Unlisted, it is reported once and not at every push.
  const isFoundByLabel = ({ kind, metadata }: KubeObject): boolean =>
    kind === TYPES.claim.kind && metadata.namespace === platform.namespace;
  await prune(
    context,
    { platform, inventory: devInventory(writer, component) },
    { objects },
    { stale, kept: kept.filter((object) => !isFoundByLabel(object)) },
  );
  updateRecord(component.folder, (record) => (record.deletedVolumes = []));
  if (stale.length > 0) writer.changed = true;
  for (const object of kept) {
    if (listed.has(object) || mountedClaimNames(before).includes(object.metadata.name)) reportDetached(context, object);
  }
}
