import type { Deployment } from '../kube/kinds.js';
import { type KubeObject, type Labels, type ObjectRef, type ObjectType, TYPES } from '../kube/object.js';
import { hasStatus } from '../cluster/errors.js';
import type { Platform } from '../platform/platform.js';
import { volumeOfClaim } from '../render/claims.js';
import {
  componentSelector,
  isDevObjectOf,
  isManagedByOdo,
  labelOf,
  LABELS,
  modeOf,
  type ComponentIdentity,
} from '../render/labels.js';
import { findForPod } from '../render/names.js';
import { ObjectSet } from '../kube/object-set.js';
import { annotatedInventory } from './annotations.js';
import { stampOf } from './stamp.js';

const COMMON_TYPES = [TYPES.deployment, TYPES.service, TYPES.claim, TYPES.secret, TYPES.configMap];
const URL_TYPES = [TYPES.ingress, TYPES.route];

/** The kinds that are listed by label. Objects of other kinds are found through the inventory. */
export function devTypes(platform: Platform): ObjectType[] {
  return platform.can.routeByHost ? [...COMMON_TYPES, ...URL_TYPES] : COMMON_TYPES;
}

export function unlessForbidden<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (hasStatus(error, 403)) return undefined;
    throw error;
  });
}

/** A 403 counts as an empty list, except for Deployments: a user who cannot list a kind has not created any with odo. */
export async function listVisible(platform: Platform, type: ObjectType, labels: Labels): Promise<KubeObject[]> {
  const listing = platform.list(type, labels);
  return type.kind === TYPES.deployment.kind ? listing : ((await unlessForbidden(listing)) ?? []);
}

export async function getIfServed(platform: Platform, ref: ObjectRef): Promise<KubeObject | undefined> {
  return (await platform.serves(ref)) ? platform.get(ref) : undefined;
}

/** Gets those of the objects that exist and that the user may read. */
export async function readObjects(platform: Platform, refs: readonly ObjectRef[]): Promise<KubeObject[]> {
  const distinct = new ObjectSet(platform.namespace, refs).all();
  const objects = await Promise.all(distinct.map((ref) => unlessForbidden(getIfServed(platform, ref))));
  return objects.filter((object) => object !== undefined);
}

export async function listDevObjects(
  platform: Platform,
  component: ComponentIdentity,
  types: readonly ObjectType[],
): Promise<KubeObject[]> {
  const lists = await Promise.all(types.map((type) => listVisible(platform, type, componentSelector(component))));
  return lists.flat().filter((object) => modeOf(object) === 'Dev');
}

/** The component's Routes, or `undefined` if the cluster has no Routes or the user may not list them. */
export async function readRoutes(platform: Platform, component: ComponentIdentity): Promise<KubeObject[] | undefined> {
  if (!(await platform.serves(TYPES.route))) return undefined;
  const routes = await unlessForbidden(platform.list(TYPES.route, componentSelector(component)));
  return routes?.filter((route) => modeOf(route) === 'Dev');
}

export function mainDeployment(objects: readonly KubeObject[], component: ComponentIdentity): Deployment | undefined {
  return findForPod<Deployment>(objects, TYPES.deployment, component);
}

export function mountedClaimNames(deployment: Deployment | undefined): string[] {
  return (deployment?.spec?.template.spec.volumes ?? []).flatMap(
    (volume) => volume.persistentVolumeClaim?.claimName ?? [],
  );
}

/** odo 2.0 labelled its claims with `component` only, so they are found through the Deployment's volumes. */
async function earlyClaims(platform: Platform, component: ComponentIdentity, main?: Deployment): Promise<KubeObject[]> {
  if (!main || stampOf(main)) return [];
  const claims = await Promise.all(mountedClaimNames(main).map((name) => platform.get({ ...TYPES.claim, name })));
  return claims
    .filter((claim) => claim !== undefined)
    .filter((claim) => volumeOfClaim(claim) && labelOf(claim, LABELS.component) === component.name)
    .filter((claim) => !labelOf(claim, LABELS.instance));
}

/** odo 2 marked the object of a manifest only as managed by odo and owned by the Deployment. */
export function belongsTo(object: KubeObject, component: ComponentIdentity, main: Deployment | undefined): boolean {
  if (labelOf(object, LABELS.instance)) return isDevObjectOf(object, component);
  const isOwned = !!object.metadata.ownerReferences?.some(({ uid }) => uid === main?.metadata.uid);
  return isOwned && isManagedByOdo(object);
}

/** Every dev object of a component: by label, by the Deployment's inventory, and among `candidates`. */
export async function readDevObjects(
  platform: Platform,
  component: ComponentIdentity,
  candidates: readonly ObjectRef[] = [],
): Promise<ObjectSet> {
  const objects = new ObjectSet(platform.namespace, await listDevObjects(platform, component, devTypes(platform)));
  const main = mainDeployment(objects.all(), component);
  const unseen = [...annotatedInventory(main), ...candidates].filter((ref) => !objects.has(ref));

  const [claims, others] = await Promise.all([earlyClaims(platform, component, main), readObjects(platform, unseen)]);
  for (const claim of claims) objects.add(claim);
  for (const object of others) if (belongsTo(object, component, main)) objects.add(object);
  return objects;
}
