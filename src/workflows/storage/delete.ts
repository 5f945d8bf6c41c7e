import { UserError } from '../../base/errors.js';
import type { Deployment } from '../../kube/kinds.js';
import { refOf, TYPES } from '../../kube/object.js';
import { didYouMean } from '../../base/suggest.js';
import type { Component } from '../../component/component.js';
import { findClaim, holdsUserData } from '../../render/claims.js';
import { ofType } from '../../render/names.js';
import { listDevObjects, mountedClaimNames } from '../../objects/read.js';
import { scheduleDeletion } from '../../objects/deleted-volumes.js';
import { confirm } from '../../base/confirm.js';
import { openPlatform } from '../../load/connect.js';
import { type Context, warn } from '../../base/context.js';
import { ignoreLocalState } from '../../load/component.js';
import { findListedComponent, hasFiles, type NamedQuery } from '../../load/named.js';
import { openToLook } from '../../load/reach.js';
import type { Platform } from '../../platform/platform.js';
import { listWherever, wasPushed } from '../../objects/push-state.js';
import { pushAgain } from '../../loop/push-again.js';
import { listStorage } from '../../objects/storage.js';
import { editLoaded } from '../../edit/open.js';
import { volumeNames } from '../../edit/volume-request.js';

interface DeleteRequest {
  name: string;
  force?: boolean;
  now?: boolean;
}

/** Returns false if a pod still mounts the claim: only a push can unmount it. */
async function deleteDetached(context: Context, component: Component, name: string): Promise<boolean> {
  const platform = await openPlatform(context, { component });
  const objects = await listDevObjects(platform, component, [TYPES.deployment, TYPES.claim]);
  const claim = findClaim(objects, name);
  const mounted = ofType<Deployment>(objects, TYPES.deployment).flatMap(mountedClaimNames);
  if (!claim || !holdsUserData(claim) || mounted.includes(claim.metadata.name)) return false;
  await platform.delete(refOf(claim));
  return true;
}

/** Editing the devfile needs no platform. Without one, there is no place whose data the command could mean. */
async function placeOfData(context: Context, component: Component): Promise<Platform | undefined> {
  try {
    return await openToLook(context, { component });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (wasPushed(component)) warn(context, `Only the devfile is changed, and the data stays. ${error.message}`);
    return undefined;
  }
}

/** Removes a volume from the devfile, and has the next push delete its data. Returns whether that is still to come. */
export async function deleteStorage(
  context: Context,
  query: NamedQuery,
  request: DeleteRequest,
): Promise<{ pending: boolean }> {
  const { name, force, now } = request;
  const component = await findListedComponent(context, query);
  const isDeclared = volumeNames(component).includes(name);
  if (!isDeclared) {
    const names = (await listWherever(context, component, listStorage)).map((item) => item.name);
    if (!names.includes(name)) {
      throw new UserError(`The component "${component.name}" has no storage "${name}".`, {
        hint: didYouMean(name, names) ?? '`odo storage list` shows its storage.',
      });
    }
  }
  const platform = await placeOfData(context, component);
  const question = `Delete the volume "${name}" and everything on it${platform ? `, in ${platform.place}` : ''}?`;
  if (!(await confirm(context, question, force))) throw new UserError('Nothing was deleted.');

  if (isDeclared) await editLoaded(context, component, (editor) => editor.removeVolume(name));
  else if (await deleteDetached(context, component, name)) return { pending: false };
  if (!hasFiles(component)) {
    throw new UserError(`"${component.name}" has the storage "${name}" mounted, and its devfile is not here.`, {
      hint: 'Name its folder with --context.',
    });
  }
  if (platform) scheduleDeletion({ component, platform }, name);
  ignoreLocalState(component.folder);
  if (now) await pushAgain(context, component);
  return { pending: !now && !!platform };
}
