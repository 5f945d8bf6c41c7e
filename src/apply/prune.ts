import type { Deployment } from '../kube/kinds.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { devInventory } from '../objects/inventory.js';
import { annotatedInventory } from '../objects/annotations.js';
import { type Leftovers, prune } from '../objects/remove.js';
import { volumeOfClaim } from '../render/claims.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { ObjectSet } from '../kube/object-set.js';
import { devLeftovers, objectsIn, type PushPlan, wantedObjects } from './plan.js';
import { devTypes, mainDeployment, mountedClaimNames } from '../objects/read.js';
import { keepClaimsOfDevSets } from '../objects/set-claims.js';
import { clearDeletions, isPendingDeletion } from '../objects/deleted-volumes.js';
import { describeMark } from '../objects/marks.js';
import { isOwner, makerWithin, ownerAt } from '../objects/ownership.js';
import { labelOf, LABELS } from '../render/labels.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import type { Writer } from '../objects/write.js';

/** Dedicated pods, the claim of the sources and the Secrets of links and env files go with the pod that a push replaces. */
function isPartOfPod(object: KubeObject): boolean {
  if (labelOf(object, LABELS.manifest) || object.metadata.annotations?.[CERTIFICATE_HOST_ANNOTATION]) return false;
  return [TYPES.deployment, TYPES.secret, TYPES.claim].some(({ kind }) => kind === object.kind);
}

/** Divides what the devfile no longer names. `foreign` objects stay, because another folder made them. */
export function planPrune(
  target: ConnectedComponent,
  { stale, kept }: Leftovers,
  main: Deployment | undefined,
): Leftovers & { foreign: KubeObject[] } {
  const owner = ownerAt(target);
  const isPrunable = (object: KubeObject): boolean => {
    const maker = makerWithin(main, object);
    // Each CI job has a fresh clone, so nobody else would ever prune what an earlier one made.
    return isOwner(owner, maker) || isPartOfPod(object) || (!!owner.mark.ci && (!maker || !!maker.ci));
  };
  const named = kept.filter((claim) => isPendingDeletion(target, claim));
  return {
    stale: [...stale.filter(isPrunable), ...named],
    kept: kept.filter((object) => !named.includes(object)),
    foreign: stale.filter((object) => !isPrunable(object)),
  };
}

function reportForeign(context: Context, object: KubeObject, main?: Deployment): void {
  const maker = describeMark(makerWithin(main, object));
  warn(context, `${describeObject(object)} is not in this folder's files, but is kept: it was made by ${maker}.`, {
    hint: 'A push from there, without it, deletes it. So does `odo delete`, with the rest of the component.',
  });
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
  const { stale, kept, foreign } = planPrune(target, leftovers, before);

  const listed = new ObjectSet(platform.namespace, annotatedInventory(before));
  const objects = [...listed.all().filter((ref) => wanted.has(ref)), ...objectsIn(plan).map(refOf)];
  // What is found by its labels need not be listed. It is then reported once and not at every push.
  const isFoundByLabel = ({ kind, metadata }: KubeObject): boolean =>
    devTypes(platform).some((type) => type.kind === kind) && metadata.namespace === platform.namespace;
  await keepClaimsOfDevSets(target, mainDeployment(objectsIn(plan), component), stale);
  await prune(
    context,
    { platform, inventory: devInventory(writer, component) },
    { objects },
    { stale, kept: [...kept, ...foreign].filter((object) => !isFoundByLabel(object)) },
  );
  clearDeletions(target);
  if (stale.length > 0) writer.changed = true;
  for (const object of foreign) if (listed.has(object)) reportForeign(context, object, before);
  for (const object of kept) {
    if (listed.has(object) || mountedClaimNames(before).includes(object.metadata.name)) reportDetached(context, object);
  }
}
