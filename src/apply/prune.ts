import type { Deployment } from '../kube/kinds.js';
import { describeObject, type KubeObject, refOf } from '../kube/object.js';
import { volumeOfClaim } from '../render/claims.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { formatInventory, INVENTORY_ANNOTATION, readInventory } from '../objects/memory.js';
import { ObjectSet } from '../kube/object-set.js';
import { leftovers, objectsIn, type Plan, unwanted } from './plan.js';
import { mainDeployment, mountedClaimNames } from '../objects/read.js';
import { readRecord, updateRecord } from '../objects/record.js';
import { removeObjects } from '../objects/remove.js';
import type { Writer } from '../objects/write.js';

/** Of the detached claims, those that `odo storage delete` has marked. */
export function condemnedClaims(folder: string, detached: KubeObject[]): KubeObject[] {
  const { deletedVolumes } = readRecord(folder);
  return detached.filter((claim) => deletedVolumes.includes(volumeOfClaim(claim) ?? ''));
}

function reportDetached(context: Context, claim: KubeObject): void {
  const volume = volumeOfClaim(claim);
  if (!volume) {
    warn(context, `${describeObject(claim)} has left the devfile. Its data is kept.`, {
      hint: '`odo delete` deletes it.',
    });
    return;
  }
  warn(context, `The volume "${volume}" is no longer mounted. Its data is kept in the claim ${claim.metadata.name}.`, {
    hint: `Put it back in the devfile to use the data again, or delete that with \`odo storage delete ${volume}\`.`,
  });
}

/** Deletes what the devfile no longer names, and then strikes it from the inventory. `before` is the old Deployment. */
export async function prune(
  context: Context,
  target: ConnectedComponent,
  { plan, writer, before }: { plan: Plan; writer: Writer; before?: Deployment },
): Promise<void> {
  const { component, platform } = target;
  const { stale, detached } = await leftovers(target, plan, writer.live);
  const condemned = condemnedClaims(component.folder, detached);
  const gone = [...stale, ...condemned];
  await removeObjects(platform, gone);
  updateRecord(component.folder, (record) => (record.deletedVolumes = []));
  if (gone.length > 0) {
    writer.changed = true;
    context.emit({ type: 'info', text: `Deleted ${gone.map(describeObject).join(', ')}` });
  }

  const listed = new ObjectSet(platform.namespace, readInventory(before));
  for (const claim of detached.filter((each) => !condemned.includes(each))) {
    if (listed.has(claim) || mountedClaimNames(before).includes(claim.metadata.name)) reportDetached(context, claim);
  }

  const struck = await unwanted(target, plan, listed.all());
  const kept = listed.all().filter((ref) => !struck.includes(ref));
  const inventory = formatInventory([...kept, ...objectsIn(plan).map(refOf)], platform.namespace);
  const main = mainDeployment(writer.live.all(), component);
  if (main && main.metadata.annotations?.[INVENTORY_ANNOTATION] !== inventory) {
    await writer.patch(main, { metadata: { annotations: { [INVENTORY_ANNOTATION]: inventory } } });
  }
}
