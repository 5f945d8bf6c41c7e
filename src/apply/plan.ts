import { type KubeObject, TYPES } from '../kube/object.js';
import { findLeftovers, type Leftovers } from '../objects/remove.js';
import { type DevObjects, renderDevObjects } from '../render/dev-objects.js';
import { labelOf, LABELS, withMetadata } from '../render/labels.js';
import type { SecurityFacts } from '../render/security.js';
import type { ConnectedComponent } from '../load/connect.js';
import { isOwnedByDeployment } from '../objects/adopt.js';
import { commandedComponents, objectsOf } from '../objects/manifests.js';
import {
  annotatedInventory,
  checkInventory,
  formatSecurity,
  readSecurity,
  SECURITY_ANNOTATION,
} from '../objects/annotations.js';
import { ObjectSet } from '../kube/object-set.js';
import { mainDeployment, readDevObjects } from '../objects/read.js';
import { stampOf } from '../objects/stamp.js';
import type { PushInputs } from './inputs.js';
import { isWritten } from '../objects/write.js';

export interface PushPlan extends DevObjects {
  attachments: KubeObject[];
}

export function planPush({ render, attachments, live }: PushInputs, security: SecurityFacts): PushPlan {
  const objects = renderDevObjects({ ...render, security, existing: live.all() });
  const annotations = { [SECURITY_ANNOTATION]: formatSecurity(security) };
  const deployments = objects.deployments.map((deployment) => withMetadata(deployment, { annotations }));
  return { ...objects, deployments, attachments };
}

/** The plan's objects, in the order in which they are written. */
export function objectsIn({ claims, attachments, deployments, network }: PushPlan): KubeObject[] {
  return [...claims, ...attachments, ...deployments, ...network];
}

/** Adds the dev objects of every other kind to `live`, and returns the namespace's current security rules. */
export async function completeInputs(
  { component, platform }: ConnectedComponent,
  { live, render }: PushInputs,
): Promise<SecurityFacts> {
  const [all, rules] = await Promise.all([readDevObjects(platform, component), platform.podSecurity()]);
  for (const object of all.all()) live.add(object);
  checkInventory(mainDeployment(live.all(), component));
  const remembered = readSecurity(mainDeployment(live.all(), component))?.imagesNeedingUser ?? [];
  const stated = component.devfile.components?.map(({ container }) => container?.image) ?? [];
  const images = [...stated, ...(render.base?.images ?? [])];
  return { ...rules, imagesNeedingUser: remembered.filter((image) => images.includes(image)) };
}

/** The objects that the devfile names: those of the plan, and those that its `apply` commands would bring. */
export async function wantedObjects({ component, platform }: ConnectedComponent, plan: PushPlan): Promise<ObjectSet> {
  return new ObjectSet(platform.namespace, [...objectsIn(plan), ...(await objectsOf(commandedComponents(component)))]);
}

/** Whether the platform already has every object of the plan, and none that the devfile has dropped. */
export async function isSettled(target: ConnectedComponent, plan: PushPlan, live: ObjectSet): Promise<boolean> {
  const main = mainDeployment(live.all(), target.component);
  const inventory = new ObjectSet(target.platform.namespace, annotatedInventory(main));
  const isInPlace = (object: KubeObject): boolean =>
    inventory.has(object) && isWritten(object, live.get(object), plan.network.includes(object) ? main : undefined);
  if (!objectsIn(plan).every(isInPlace)) return false;
  const isComplete = (wanted: ObjectSet): boolean => inventory.all().every((ref) => wanted.has(ref));
  // The manifests of `apply` commands are parsed only if the plan does not account for the whole inventory.
  return (
    isComplete(new ObjectSet(target.platform.namespace, objectsIn(plan))) ||
    isComplete(await wantedObjects(target, plan))
  );
}

/** Labels are no proof that a push made an object: controllers copy them, and other odo commands set them too. */
function isMadeByPush(object: KubeObject): boolean {
  if (object.metadata.ownerReferences?.length) return isOwnedByDeployment(object);
  const isEarlyOdos = object.kind === TYPES.claim.kind || labelOf(object, LABELS.url) || labelOf(object, LABELS.link);
  return !!(stampOf(object) ?? isEarlyOdos);
}

/** What earlier pushes made and the devfile no longer names. */
export function devLeftovers(live: ObjectSet, wanted: ObjectSet): Leftovers {
  return findLeftovers(live.all().filter(isMadeByPush), wanted);
}
