import { findShared } from '../apply/shared-objects.js';
import type { Claim } from '../kube/kinds.js';
import { describeObject, type KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { holdsUserData } from '../render/claims.js';
import type { ComponentIdentity } from '../render/labels.js';
import { releaseDataClaims } from '../apply/claims.js';
import { allManifestRefs } from '../objects/manifests.js';
import { ObjectSet } from '../kube/object-set.js';
import { isOwnedByDeployment } from '../objects/adopt.js';
import { giveBackAll, stopDevPod } from '../objects/give-back.js';
import { describeMark, lastPusherOf, makerOf } from '../objects/marks.js';
import { divide, isOwner, type Owner } from '../objects/ownership.js';
import { runStopEvent } from '../loop/lifecycle.js';
import { mainDeployment, readDevObjects } from '../objects/read.js';
import { removeObjects } from '../objects/remove.js';
import { keepClaimsOfDevSets } from '../objects/set-claims.js';
import { Writer } from '../objects/write.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';

export async function findDevObjects(
  platform: Platform,
  identity: ComponentIdentity,
  files: Component,
): Promise<ObjectSet> {
  // A broken manifest must not keep anyone from cleaning up.
  return readDevObjects(platform, identity, await allManifestRefs(files).catch(() => []));
}

/** A claim that never got a volume has no data. */
function keepsData(object: KubeObject): boolean {
  return holdsUserData(object) && (object as Claim).status?.phase !== 'Pending';
}

/**
 * For leaving `odo dev`: removes what this folder's pushes made, but neither the data nor what a deployment uses.
 * Returns false if the component stays, because it is another folder's.
 */
export async function removeDevObjects(context: Context, target: ConnectedComponent, owner: Owner): Promise<boolean> {
  const { component, platform } = target;
  const found = (await findDevObjects(platform, component, component)).all();
  const main = mainDeployment(found, component);
  const { own, others, reason } = divide(owner, found, main);
  const whose = reason && `${reason.verb} by ${describeMark(reason.mark)}`;
  if (main && others.includes(main)) {
    // The session was the last to use it. With the original back, its pod must not go on taking traffic.
    if (isOwner(owner, lastPusherOf(main)) && (await giveBackAll(context, platform, component, found))) {
      await stopDevPod(context, platform, found);
    }
    warn(context, `"${component.name}" stays in ${platform.place}: it was ${whose}.`, {
      hint: 'If nobody needs it, `odo delete` deletes it, with its data.',
    });
    return false;
  }

  await runStopEvent(context, target, 'preStop');
  await giveBackAll(context, platform, component, found);
  const shared = await findShared(context, target, own, 'Deploy');
  await shared?.handOver(context);
  const disposable = own.filter((object) => !shared?.objects.includes(object) && !keepsData(object));
  if (disposable.length > 0) {
    await step(context, `Removing ${component.name} from ${platform.place}`, async () => {
      const unshared = found.filter((object) => !shared?.objects.includes(object));
      await releaseDataClaims(new Writer(platform, new ObjectSet(platform.namespace, unshared)));
      await keepClaimsOfDevSets(target, main, disposable);
      await removeObjects(platform, disposable);
    });
  }
  // An object that the Deployment owns goes with it.
  for (const object of others.filter((each) => !keepsData(each) && !isOwnedByDeployment(each))) {
    const text = `${describeObject(object)} stays: it was made by ${describeMark(makerOf(object))}`;
    context.emit({ type: 'info', text });
  }
  await runStopEvent(context, target, 'postStop');
  return true;
}
