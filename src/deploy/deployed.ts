/** Finds what is deployed: by label, in the inventory, and in the manifest that a deploy saves in the folder. */
import { rmSync } from 'node:fs';
import { UserError } from '../base/errors.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { hasLabels, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { toYaml } from '../base/yaml.js';
import type { Component } from '../component/component.js';
import { parseManifest } from '../devfile/manifests.js';
import { deployInventoryRef, type InventoryContent } from '../objects/inventory.js';
import { deploySelector, ORIGIN_ANNOTATION } from '../render/deploy/isolation.js';
import { isManagedByOdo, labelOf, LABELS } from '../render/labels.js';
import { withoutSecretValues } from '../apply/dry-run.js';
import { ObjectSet } from '../kube/object-set.js';
import { listVisible, readObjects } from '../objects/read.js';
import { hasFiles } from '../load/named.js';
import type { DeployTarget } from './target.js';
import { statePath } from '../base/state-paths.js';

/** These kinds are also listed by label: odo 3 kept no inventory, and an interrupted build or Job is not in ours. */
const COMMON_TYPES = [
  ...[TYPES.deployment, TYPES.service, TYPES.ingress, TYPES.route, TYPES.configMap, TYPES.secret, TYPES.claim],
  ...[TYPES.job, TYPES.pod, TYPES.statefulSet],
  ...[TYPES.buildConfig, TYPES.imageStream],
];

function savedPath({ folder }: Component): string {
  return statePath(folder, 'deployManifest');
}

export function saveDeployedManifest({ component }: DeployTarget, objects: readonly KubeObject[]): void {
  const documents = objects.map((object) => `---\n${toYaml(withoutSecretValues(object))}`);
  writeAtomically(
    savedPath(component),
    ['# What `odo deploy` last applied, without the values of Secrets.\n', ...documents],
    0o600,
  );
}

/** What this folder last deployed, to whichever namespace. */
export function savedManifest(component: Component): KubeObject[] {
  if (!hasFiles(component)) return [];
  try {
    return parseManifest(readIfPresent(savedPath(component))?.toString() ?? '', savedPath(component)).map(
      ({ object }) => object,
    );
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

export function forgetManifest({ component, cluster }: DeployTarget): void {
  const isElsewhere = savedManifest(component).some((object) => originOf(object) !== cluster.namespace);
  if (hasFiles(component) && !isElsewhere) rmSync(savedPath(component), { force: true });
}

/** Whether this folder's last deploy went to this namespace. */
export function wasLastDeployedHere({ component, cluster }: DeployTarget): boolean {
  return savedManifest(component).some((object) => (originOf(object) ?? cluster.namespace) === cluster.namespace);
}

function originOf({ metadata }: KubeObject): string | undefined {
  return metadata.annotations?.[ORIGIN_ANNOTATION];
}

export function wasDeployedBy({ component, cluster }: DeployTarget, object: KubeObject): boolean {
  return hasLabels(object, deploySelector(component)) && (originOf(object) ?? cluster.namespace) === cluster.namespace;
}

/** odo 2 gave deployed objects only the `managed-by` label. Its dev objects differ by having an owner reference. */
export function isOdo2Deployment(object: KubeObject): boolean {
  return isManagedByOdo(object) && !labelOf(object, LABELS.instance) && !object.metadata.ownerReferences?.length;
}

/** Every object that a deploy of the component made and still owns, except the inventory's ConfigMap. */
export async function findDeployed(target: DeployTarget, inventory: InventoryContent): Promise<KubeObject[]> {
  const { component, platform } = target;
  const lists = await Promise.all(COMMON_TYPES.map((type) => listVisible(platform, type, deploySelector(component))));
  // Skip objects that have an owner: controllers copy our labels to what they create.
  const found = new ObjectSet(
    platform.namespace,
    lists.flat().filter(({ metadata }) => !metadata.ownerReferences?.length),
  );
  const listed = [...inventory.objects, ...savedManifest(component).map(refOf)];
  for (const object of await readObjects(
    platform,
    listed.filter((ref) => !found.has(ref)),
  ))
    found.add(object);
  const own = found.get(deployInventoryRef(component));
  return found.all().filter((object) => object !== own && wasDeployedBy(target, object));
}
