import { messageOf } from '../base/errors.js';
import type { Claim, Deployment } from '../kube/kinds.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { fitName, shortHash } from '../base/names.js';
import { hasStatus } from '../cluster/errors.js';
import { findClaim, holdsUserData, volumeOfClaim } from '../render/claims.js';
import { withMetadata } from '../render/labels.js';
import { type Context, warn } from '../base/context.js';
import { isOwnedByDeployment, isWorkloadOwner, releaseFromWorkload } from '../objects/adopt.js';
import { mountedClaimNames } from '../objects/read.js';
import { isUpToDate, stamped } from '../objects/stamp.js';
import type { Writer } from '../objects/write.js';

/** Removes the workload as owner of data claims. Do this first, so that no later deletion cascades to them. */
export async function releaseDataClaims(writer: Writer): Promise<void> {
  const isOwned = (claim: KubeObject): boolean =>
    volumeOfClaim(claim) ? !!claim.metadata.ownerReferences?.some(isWorkloadOwner) : isOwnedByDeployment(claim);
  const owned = writer.live.all().filter((object) => holdsUserData(object) && isOwned(object));
  for (const claim of owned) writer.stored(await releaseFromWorkload(writer.platform, claim));
}

/** Adds a suffix if the claim's name is taken, as it is after a rename. Claims are found by label, not by name. */
async function withFreeName({ platform }: Writer, claim: Claim, main: Deployment | undefined): Promise<Claim> {
  let name = claim.metadata.name;
  for (;;) {
    const holder = await platform.get({ ...refOf(claim), name });
    if (holder?.metadata.deletionTimestamp && !mountedClaimNames(main).includes(name)) {
      await platform.delete(refOf(holder), { wait: true });
    } else if (holder) {
      name = fitName(`${claim.metadata.name}-${shortHash(holder.metadata.uid ?? name, 4)}`);
      continue;
    }
    return { ...claim, metadata: { ...claim.metadata, name } };
  }
}

/** Only the size of a claim can change, and only if its storage class supports expansion. */
async function updateClaim(context: Context, writer: Writer, wanted: Claim, live: Claim): Promise<void> {
  const volume = volumeOfClaim(wanted);
  const { labels, annotations } = stamped(wanted).metadata;
  const [size, liveSize] = [wanted, live].map(({ spec }) => spec?.resources.requests.storage);
  const [storageClass, liveClass] = [wanted, live].map(({ spec }) => spec?.storageClassName);
  const startAfresh = `To recreate it, which deletes its data, run \`odo storage delete ${volume}\`, push, and create it again.`;

  if (storageClass && storageClass !== liveClass) {
    warn(
      context,
      `The volume "${volume}" keeps its storage class, because the class of an existing claim cannot change.`,
      {
        hint: startAfresh,
      },
    );
  }
  try {
    const spec = size === liveSize ? undefined : { resources: wanted.spec?.resources };
    await writer.patch(live, { metadata: { labels, annotations }, spec });
  } catch (error) {
    if (size === liveSize || !hasStatus(error, 403, 422)) throw error;
    await writer.platform.patch(refOf(live), { metadata: { labels } });
    warn(context, `The volume "${volume}" stays at ${liveSize}, not ${size}. ${messageOf(error)}`, {
      hint: `Set its size back to ${liveSize}. ${startAfresh}`,
    });
  }
}

export async function writeClaim(context: Context, writer: Writer, wanted: Claim, main?: Deployment): Promise<void> {
  const live = findClaim(writer.live.all(), volumeOfClaim(wanted) ?? '');
  if (!live) {
    const claim = stamped(await withFreeName(writer, wanted, main));
    writer.stored(await writer.platform.apply(withMetadata(claim, { annotations: writer.makersMark })));
  } else if (!isUpToDate(wanted, live)) {
    await updateClaim(context, writer, wanted, live);
  }
}
