/** Which objects are a folder's to remove when no command has named them. */
import { realpathSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { isCi } from '../base/process.js';
import type { KubeObject } from '../kube/object.js';
import type { ConnectedComponent } from '../load/connect.js';
import { holdsUserData } from '../render/claims.js';
import { lastPusherOf, makerOf, type Mark } from './marks.js';
import { earlierPush } from './pushed-as.js';
import { readRecord } from './record.js';

/** A folder, in one place. */
export interface Owner {
  mark: Mark;
  /** Its record says that it pushed here before objects were marked. */
  ownsUnmarked: boolean;
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in /etc/passwd.
    return process.env.USER ?? 'unknown';
  }
}

export function markOf(folder: string): Mark {
  const user = `${userName()}@${hostname()}`;
  return { id: readRecord(folder).id, user, folder: realpathSync(folder), ...(isCi() && { ci: true }) };
}

export function ownerAt(target: ConnectedComponent): Owner {
  return { mark: markOf(target.component.folder), ownsUnmarked: earlierPush(target) !== undefined };
}

/** What other commands and controllers add to a component has no mark, and goes with its Deployment. Data never does. */
export function makerWithin(main: KubeObject | undefined, object: KubeObject): Mark | undefined {
  return makerOf(object) ?? (holdsUserData(object) ? undefined : makerOf(main));
}

export function isOwner({ mark, ownsUnmarked }: Owner, other: Mark | undefined): boolean {
  return other ? other.id === mark.id : ownsUnmarked;
}

export interface Shares {
  own: KubeObject[];
  others: KubeObject[];
  /** Says whose the others are, as in "made by …". Absent if there are none. */
  reason?: { verb: 'made' | 'last pushed'; mark?: Mark };
}

/** Divides a component's objects. If another folder made its Deployment or pushed last, that one is using them all. */
export function divide(owner: Owner, objects: KubeObject[], main: KubeObject | undefined): Shares {
  const [maker, pusher] = [makerOf(main), lastPusherOf(main)];
  if (main && !isOwner(owner, maker)) return { own: [], others: objects, reason: { verb: 'made', mark: maker } };
  if (main && !isOwner(owner, pusher))
    return { own: [], others: objects, reason: { verb: 'last pushed', mark: pusher } };
  const own = objects.filter((object) => isOwner(owner, makerWithin(main, object)));
  const others = objects.filter((object) => !own.includes(object));
  return { own, others, reason: others[0] && { verb: 'made', mark: makerOf(others[0]) } };
}
