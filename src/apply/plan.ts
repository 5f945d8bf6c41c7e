import { type KubeObject, type ObjectRef, refOf, TYPES } from '../kube/object.js';
import { holdsUserData } from '../render/claims.js';
import { type DevObjects, renderDevObjects } from '../render/dev-objects.js';
import { labelOf, LABELS, withMetadata } from '../render/labels.js';
import type { SecurityFacts } from '../render/security.js';
import type { ConnectedComponent } from '../load/connect.js';
import { isOwnedByDeployment } from '../objects/adopt.js';
import { commandedComponents, objectsOf } from '../objects/manifests.js';
import { formatSecurity, readInventory, readSecurity, SECURITY_ANNOTATION } from '../objects/memory.js';
import { ObjectSet } from '../kube/object-set.js';
import { mainDeployment, readDevObjects } from '../objects/read.js';
import { stampOf } from '../objects/stamp.js';
import type { Survey } from './survey.js';
import { isWritten } from '../objects/write.js';

export interface Plan extends DevObjects {
  attachments: KubeObject[];
}

export function makePlan({ input, attachments, live }: Survey, security: SecurityFacts): Plan {
  const objects = renderDevObjects({ ...input, security, existing: live.all() });
  const annotations = { [SECURITY_ANNOTATION]: formatSecurity(security) };
  const deployments = objects.deployments.map((deployment) => withMetadata(deployment, { annotations }));
  return { ...objects, deployments, attachments };
}

/** In the order of writing. */
export function objectsIn({ claims, attachments, deployments, network }: Plan): KubeObject[] {
  return [...claims, ...attachments, ...deployments, ...network];
}

/** Completes a survey with the objects of every kind, and asks anew what the namespace demands of pods. */
export async function lookCloser(
  { component, platform }: ConnectedComponent,
  { live }: Survey,
): Promise<SecurityFacts> {
  const [all, { level, assignsUser }] = await Promise.all([
    readDevObjects(platform, component),
    platform.podSecurity(),
  ]);
  for (const object of all.all()) live.add(object);
  const remembered = readSecurity(mainDeployment(live.all(), component))?.imagesNeedingUser ?? [];
  const images = component.devfile.components?.map(({ container }) => container?.image) ?? [];
  return { level, assignsUser, imagesNeedingUser: remembered.filter((image) => images.includes(image)) };
}

/** Of these references, those that neither the plan nor an `apply` command of the devfile accounts for. */
export async function unwanted<T extends KubeObject | ObjectRef>(
  { component, platform }: ConnectedComponent,
  plan: Plan,
  items: readonly T[],
): Promise<T[]> {
  const planned = new ObjectSet(platform.namespace, objectsIn(plan));
  const unplanned = items.filter((item) => !planned.has(item));
  if (unplanned.length === 0) return [];
  const commanded = new ObjectSet(platform.namespace, await objectsOf(commandedComponents(component)));
  return unplanned.filter((item) => !commanded.has(item));
}

/** Whether the platform holds the plan and nothing that has left it. */
export async function isSettled(target: ConnectedComponent, plan: Plan, live: ObjectSet): Promise<boolean> {
  const main = mainDeployment(live.all(), target.component);
  const inventory = new ObjectSet(target.platform.namespace, readInventory(main));
  const isInPlace = (object: KubeObject): boolean =>
    inventory.has(refOf(object)) &&
    isWritten(object, live.get(object), plan.network.includes(object) ? main : undefined);
  return objectsIn(plan).every(isInPlace) && (await unwanted(target, plan, inventory.all())).length === 0;
}

/** Controllers copy our labels to what they make, and other commands label what they make for the component. */
function wasPushed(object: KubeObject): boolean {
  if (object.metadata.ownerReferences?.length) return isOwnedByDeployment(object);
  const isEarlyOdos = object.kind === TYPES.claim.kind || labelOf(object, LABELS.url) || labelOf(object, LABELS.link);
  return !!(stampOf(object) ?? isEarlyOdos);
}

/** What earlier pushes left and the devfile no longer names: objects to delete, and claims whose data stays. */
export async function leftovers(
  target: ConnectedComponent,
  plan: Plan,
  live: ObjectSet,
): Promise<{ stale: KubeObject[]; detached: KubeObject[] }> {
  const pushed = live.all().filter((object) => wasPushed(object) && !object.metadata.deletionTimestamp);
  const objects = await unwanted(target, plan, pushed);
  return { stale: objects.filter((object) => !holdsUserData(object)), detached: objects.filter(holdsUserData) };
}
