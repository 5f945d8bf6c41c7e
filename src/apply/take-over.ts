/** A push to a component that another folder, or an earlier odo, pushed before. */
import { type Context, warn } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { type KubeObject, refOf, TYPES } from '../kube/object.js';
import type { ConnectedComponent } from '../load/connect.js';
import { placeEarlierDeletions } from '../objects/deleted-volumes.js';
import { allManifestRefs } from '../objects/manifests.js';
import { describeMark, lastPusherOf, madeBy, makerOf, type Mark, PUSHED_BY_ANNOTATION } from '../objects/marks.js';
import { markOf } from '../objects/ownership.js';
import { earlierPush, forgetEarlierPush, notePushOfOdo2Or3, rememberIdentity } from '../objects/pushed-as.js';
import { listDevObjects, mainDeployment, readDevObjects, unlessForbidden } from '../objects/read.js';
import { saveFolderId } from '../objects/record.js';

/** Returns the folder's mark. At the first push after an upgrade, it puts that on the objects that the folder made. */
export async function markEarlierObjects(target: ConnectedComponent): Promise<Mark> {
  const { component, platform } = target;
  notePushOfOdo2Or3(component);
  saveFolderId(component.folder);
  const mark = markOf(component.folder);
  const earlier = earlierPush(target);
  if (!earlier) return mark;

  const objects = (await readDevObjects(platform, earlier, await allManifestRefs(component))).all();
  if (objects.length === 0) return mark;
  const unmarked = objects.filter((object) => !makerOf(object) && !object.metadata.deletionTimestamp);
  const patch = { metadata: { annotations: madeBy(mark) } };
  await Promise.all(unmarked.map((object) => unlessForbidden(platform.patch(refOf(object), patch))));
  placeEarlierDeletions(target);
  rememberIdentity(target, earlier);
  forgetEarlierPush(target);
  return mark;
}

async function askToReplace(context: Context, target: ConnectedComponent, mark: Mark, last?: Mark): Promise<void> {
  const before = last?.folder === mark.folder && last.user === mark.user ? ', from an earlier folder at that path' : '';
  const fact = `"${target.component.name}" in ${target.platform.place} was last pushed by ${describeMark(last)}${before}.`;
  const hint = 'To run both, give this one another name with `odo env set Name NAME`, or use another project.';
  if (!context.prompter || mark.ci) return warn(context, `${fact} This push replaces it.`, { hint });
  if (await context.prompter.confirm(`${fact} Replace it with this folder's?`, false)) return;
  throw new UserError('Nothing was pushed.', { hint });
}

/**
 * Asks or warns if another folder pushed last, then records this one. Returns the Deployment if it was changed. The
 * annotation is not on the pod's template, so no pod is replaced.
 */
export async function takeOver(
  context: Context,
  target: ConnectedComponent,
  mark: Mark,
  main: KubeObject | undefined,
): Promise<KubeObject | undefined> {
  if (!main || main.metadata.deletionTimestamp) return undefined;
  const last = lastPusherOf(main);
  if (last?.id === mark.id && last.folder === mark.folder) return undefined;
  if (last?.id !== mark.id) await askToReplace(context, target, mark, last);
  const annotations = { [PUSHED_BY_ANNOTATION]: JSON.stringify(mark) };
  return target.platform.patch(refOf(main), { metadata: { annotations } });
}

/** As `takeOver`, for a caller that has not read the Deployment. */
export async function readAndTakeOver(context: Context, target: ConnectedComponent): Promise<void> {
  const { component, platform } = target;
  const deployments = await listDevObjects(platform, component, [TYPES.deployment]);
  await takeOver(context, target, markOf(component.folder), mainDeployment(deployments, component));
}
