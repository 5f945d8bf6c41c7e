import { type KubeObject, TYPES } from '../kube/object.js';
import { claimLabels, findClaim, holdsUserData, volumeOfClaim } from '../render/claims.js';
import { type ComponentIdentity, componentSelector } from '../render/labels.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { releaseFromWorkload } from '../objects/adopt.js';
import { isMadeFromWorkload } from '../render/base/record.js';
import { giveBackAll } from '../objects/give-back.js';
import { allManifestRefs } from '../objects/manifests.js';
import { ObjectSet } from '../kube/object-set.js';
import { describeMark } from '../objects/marks.js';
import { divide, ownerAt, type Shares } from '../objects/ownership.js';
import { rememberIdentity } from '../objects/pushed-as.js';
import { listDevObjects, mainDeployment, readDevObjects } from '../objects/read.js';
import { removeObjects } from '../objects/remove.js';

interface RenamePlan extends Omit<Shares, 'own'> {
  kept: KubeObject[];
  disposable: KubeObject[];
}

/**
 * Claims move to the new name. So do the objects of manifests, since an operator may keep data for them. What is
 * another folder's stays under the former name.
 */
export async function planRename(target: ConnectedComponent, former: ComponentIdentity): Promise<RenamePlan> {
  const { component, platform } = target;
  const named = await allManifestRefs(component);
  const found = (await readDevObjects(platform, former, named)).all();
  const { own, others, reason } = divide(ownerAt(target), found, mainDeployment(found, former));
  const manifests = new ObjectSet(platform.namespace, named);
  const kept = own.filter((object) => holdsUserData(object) || manifests.has(object));
  return { kept, disposable: own.filter((object) => !kept.includes(object)), others, reason };
}

function deleteCommand({ name, app }: ComponentIdentity): string {
  return `\`odo delete ${name} --app ${app}\``;
}

function reportOthers(context: Context, former: ComponentIdentity, plan: RenamePlan): void {
  const { others, reason, kept, disposable } = plan;
  if (!reason) return;
  const volumes = others.filter(holdsUserData).flatMap((claim) => volumeOfClaim(claim) ?? []);
  const what = kept.length + disposable.length > 0 ? `A part of "${former.name}"` : `"${former.name}"`;
  const data = volumes.length > 0 ? `, with the data of ${volumes.join(', ')}` : '';
  warn(context, `${what} stays as it is${data}: it was ${reason.verb} by ${describeMark(reason.mark)}.`, {
    hint: `If nobody needs it, ${deleteCommand(former)} deletes it.`,
  });
}

async function moveToNewName(
  context: Context,
  target: ConnectedComponent,
  former: ComponentIdentity,
  objects: KubeObject[],
): Promise<void> {
  const { component, platform } = target;
  const claims = await listDevObjects(platform, component, [TYPES.claim]);
  for (const object of objects) {
    const volume = volumeOfClaim(object);
    if (volume && findClaim(claims, volume)) {
      await releaseFromWorkload(platform, object);
      warn(
        context,
        `"${component.name}" already has a volume "${volume}", so the one from "${former.name}" is not used.`,
        { hint: `Its data is kept in the claim ${object.metadata.name}; ${deleteCommand(former)} deletes it.` },
      );
      continue;
    }
    await releaseFromWorkload(platform, object, volume ? claimLabels(component, volume) : componentSelector(component));
  }
}

export async function finishRename(
  context: Context,
  target: ConnectedComponent,
  former: ComponentIdentity,
): Promise<void> {
  const { component, platform } = target;
  const plan = await planRename(target, former);
  if (plan.disposable.some(isMadeFromWorkload)) await giveBackAll(context, platform, former, plan.disposable);
  if (plan.kept.length + plan.disposable.length > 0) {
    await step(context, `Renaming ${former.app}/${former.name} to ${component.app}/${component.name}`, async () => {
      await moveToNewName(context, target, former, plan.kept);
      await removeObjects(platform, plan.disposable, { wait: true });
    });
  }
  reportOthers(context, former, plan);
  rememberIdentity(target);
}
