import { UserError } from '../../base/errors.js';
import type { Claim, Deployment } from '../../kube/kinds.js';
import { refOf, TYPES } from '../../kube/object.js';
import { didYouMean } from '../../base/suggest.js';
import type { Component } from '../../component/component.js';
import { findClaim, holdsUserData } from '../../render/claims.js';
import { ofType } from '../../render/names.js';
import { mountedClaimNames, readDevObjects } from '../../objects/read.js';
import { scheduleDeletion } from '../../objects/deleted-volumes.js';
import { describeMark, makerOf } from '../../objects/marks.js';
import { markOf } from '../../objects/ownership.js';
import { confirm } from '../../base/confirm.js';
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
import { findUnderFormerName } from '../../remove/removal.js';

interface DeleteRequest {
  name: string;
  force?: boolean;
  now?: boolean;
}

/** Where a volume's data is. Editing the devfile needs no platform, so there may be none, or one that does not answer. */
interface Whereabouts {
  platform?: Platform;
  answered: boolean;
  claim?: Claim;
  /** Only a push can unmount it. */
  isMounted?: boolean;
}

async function locateData(context: Context, component: Component, volume: string): Promise<Whereabouts> {
  let platform: Platform | undefined;
  try {
    platform = await openToLook(context, { component });
    const found = await Promise.all([
      findUnderFormerName({ component, platform }),
      readDevObjects(platform, component),
    ]);
    const objects = [...found[0], ...found[1].all()];
    const claim = findClaim(objects, volume);
    const mounted = ofType<Deployment>(objects, TYPES.deployment).flatMap(mountedClaimNames);
    return { platform, answered: true, claim, isMounted: claim && mounted.includes(claim.metadata.name) };
  } catch (error) {
    if (!(error instanceof UserError) || context.signal.aborted) throw error;
    if (!platform && wasPushed(component)) warn(context, `Only the devfile changes: the data stays. ${error.message}`);
    return { platform, answered: false };
  }
}

function questionFor({ folder }: Component, volume: string, { platform, claim }: Whereabouts): string {
  const maker = makerOf(claim);
  const whose = maker && maker.id !== markOf(folder).id ? ` It was made by ${describeMark(maker)}.` : '';
  return `Delete the volume "${volume}" and everything on it${platform ? `, in ${platform.place}` : ''}?${whose}`;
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
  const data = await locateData(context, component, name);
  if (!(await confirm(context, questionFor(component, name, data), force))) throw new UserError('Nothing was deleted.');

  const { platform, claim } = data;
  if (isDeclared) await editLoaded(context, component, (editor) => editor.removeVolume(name));
  else if (platform && claim && holdsUserData(claim) && !data.isMounted) {
    await platform.delete(refOf(claim));
    return { pending: false };
  }
  if (!hasFiles(component)) {
    throw new UserError(`"${component.name}" has the storage "${name}" mounted, and its devfile is not here.`, {
      hint: 'Name its folder with --context.',
    });
  }
  const mayHaveData = !!platform && (!!claim || !data.answered);
  if (mayHaveData) scheduleDeletion({ component, platform }, name, claim?.metadata.uid);
  ignoreLocalState(component.folder);
  if (now) await pushAgain(context, component);
  return { pending: mayHaveData && !now };
}
