/** The dev component and the deployment can use the same manifest, such as a database. Only one of them owns it. */
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { DevfileComponent } from '../devfile/model.js';
import { isAutomatic, leafCommands, selectCommand } from '../devfile/query.js';
import { namedWorkload } from '../devfile/workload.js';
import { ObjectSet } from '../kube/object-set.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import type { ConnectedComponent } from '../load/connect.js';
import { isOwnedByDeployment, releaseFromWorkload } from '../objects/adopt.js';
import {
  addToInventory,
  deployInventory,
  deployInventoryRef,
  devInventory,
  type Inventory,
} from '../objects/inventory.js';
import { asDevManifest, automaticComponents, manifestComponents, objectsOf } from '../objects/manifests.js';
import { listDevObjects, readObjects } from '../objects/read.js';
import { releaseOf, takeFromRelease } from '../objects/release-objects.js';
import { STAMP_ANNOTATION } from '../objects/stamp.js';
import { Writer } from '../objects/write.js';
import { splitOffWorkload } from '../render/base/own-workload.js';
import { labelAsDeployed } from '../render/deploy/isolation.js';
import { LABELS, type Mode } from '../render/labels.js';
import { partitionManifests } from '../services/render/manifests.js';
import { secretParametersOf } from '../services/render/record.js';
import { withDeployManifests, withDevManifests } from './rendered/prepare.js';

export interface SharedObjects {
  objects: KubeObject[];
  /** Makes them the other mode's, so that they are deleted with it. */
  handOver(context: Context): Promise<void>;
}

/** The manifests that the devfile has a push, or a deploy, apply. */
function manifestsUsedIn(mode: Mode, component: Component): DevfileComponent[] {
  if (mode === 'Dev') return automaticComponents(component);
  const { devfile } = component;
  const command = selectCommand(devfile, 'deploy');
  const named = command ? leafCommands(devfile, command).map(({ apply }) => apply?.component) : [];
  return manifestComponents(component).filter((each) => isAutomatic(devfile, each) || named.includes(each.name));
}

async function objectsUsedIn(context: Context, mode: Mode, target: ConnectedComponent): Promise<KubeObject[]> {
  try {
    const component =
      mode === 'Dev'
        ? (await withDevManifests(context, target, { readOnly: true })).component
        : await withDeployManifests(context, target.component);
    const { others } = partitionManifests(await objectsOf(manifestsUsedIn(mode, component)));
    // A deploy never applies a service with secret parameters, and would prune one that it owned.
    if (mode === 'Deploy') return others.filter((object) => secretParametersOf(object).length === 0);
    const named = namedWorkload(component.devfile);
    return named ? splitOffWorkload(named.ref, others).others : others;
  } catch (error) {
    // A broken manifest must not prevent a cleanup.
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** Nothing if the component does not exist in that mode. */
async function inventoryOf(mode: Mode, target: ConnectedComponent): Promise<Inventory | undefined> {
  const { component, platform } = target;
  if (mode === 'Deploy') {
    const [stored] = await readObjects(platform, [deployInventoryRef(component)]);
    return stored && deployInventory(target, stored);
  }
  const deployments = await listDevObjects(platform, component, [TYPES.deployment]);
  if (deployments.every(({ metadata }) => metadata.deletionTimestamp)) return undefined;
  return devInventory(new Writer(platform, new ObjectSet(platform.namespace, deployments)), component);
}

function metadataFor(mode: Mode, object: KubeObject, { component, platform }: ConnectedComponent): object {
  const relabelled =
    mode === 'Dev' ? asDevManifest(object, component) : labelAsDeployed(object, component, platform.namespace);
  const { labels, annotations } = relabelled.metadata;
  return {
    labels: { ...labels, ...(mode === 'Deploy' && { [LABELS.manifest]: null }) },
    // A deploy changes objects without updating the hash, so it must not survive one.
    annotations: { ...annotations, [STAMP_ANNOTATION]: null },
  };
}

/** Of the objects that are about to be deleted, those that the component still uses in the `remaining` mode. */
export async function findShared(
  context: Context,
  target: ConnectedComponent,
  toDelete: readonly KubeObject[],
  remaining: Mode,
): Promise<SharedObjects | undefined> {
  const { platform } = target;
  if (!platform.can.useKubernetesApi || toDelete.length === 0) return undefined;
  const inventory = await inventoryOf(remaining, target);
  if (!inventory) return undefined;
  const used = new ObjectSet(platform.namespace, await objectsUsedIn(context, remaining, target));
  const objects = toDelete.filter((object) => used.has(object) && !object.metadata.deletionTimestamp);
  if (objects.length === 0) return undefined;
  const user = remaining === 'Dev' ? 'the dev component' : 'the deployment';
  return {
    objects,
    async handOver(context) {
      await addToInventory(inventory, { objects: objects.map(refOf) });
      for (const object of objects) {
        if (isOwnedByDeployment(object)) await releaseFromWorkload(platform, object);
        if (releaseOf(object)) await takeFromRelease(platform, object);
        await platform.patch(refOf(object), { metadata: metadataFor(remaining, object, target) });
        context.emit({ type: 'info', text: `${describeObject(object)} stays, as ${user} uses it too` });
      }
    },
  };
}
