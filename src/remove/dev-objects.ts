import { findShared } from '../apply/shared-objects.js';
import type { Claim } from '../kube/kinds.js';
import type { KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { holdsUserData } from '../render/claims.js';
import type { ComponentIdentity } from '../render/labels.js';
import { releaseDataClaims } from '../apply/claims.js';
import { allManifestRefs } from '../objects/manifests.js';
import { ObjectSet } from '../kube/object-set.js';
import { readDevObjects } from '../objects/read.js';
import { removeObjects } from '../objects/remove.js';
import { Writer } from '../objects/write.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step } from '../base/context.js';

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

/** For leaving `odo dev`: removes what a push made, but neither the data nor what a deployment uses. */
export async function removeDevObjects(
  context: Context,
  target: ConnectedComponent,
  options: { wait?: boolean } = {},
): Promise<void> {
  const { component, platform } = target;
  const found = (await findDevObjects(platform, component, component)).all();
  const shared = await findShared(target, found, 'Deploy');
  await shared?.handOver(context);
  const live = new ObjectSet(
    platform.namespace,
    found.filter((object) => !shared?.objects.includes(object)),
  );
  const disposable = live.all().filter((object) => !keepsData(object));
  if (disposable.length === 0) return;
  await step(context, `Removing ${component.name} from ${platform.place}`, async () => {
    await releaseDataClaims(new Writer(platform, live));
    await removeObjects(platform, disposable, options);
  });
}
