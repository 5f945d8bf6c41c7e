import { findShared } from '../apply/shared-objects.js';
import { UserError } from '../base/errors.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { findTarget } from '../cluster/kubeconfig.js';
import type { Component } from '../component/component.js';
import { deployInventoryRef, readDeployInventory } from '../objects/inventory.js';
import { announceKeptClaims } from '../objects/set-claims.js';
import { objectsOf } from '../objects/manifests.js';
import { ObjectSet } from '../kube/object-set.js';
import { readObjects } from '../objects/read.js';
import { releaseOf } from '../objects/release-objects.js';
import { confirm } from '../base/confirm.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { removeObjects } from '../objects/remove.js';
import {
  findDeployed,
  forgetManifest,
  isOdo2Deployment,
  savedManifest,
  wasDeployedBy,
  wasLastDeployedHere,
} from './deployed.js';
import { flattenSequence, outlineDeploy } from './outline.js';
import { type DeployTarget, openDeployTarget } from './target.js';

export interface DeleteDeployedOptions {
  wait?: boolean;
  /** The dev component stays: it takes over the automatic manifests that it has been sharing. */
  keepDev?: boolean;
  /** Asks before data is lost, if there is a terminal. */
  askForData?: boolean;
}

/** A broken manifest must not prevent a cleanup. */
function tolerating<T>(error: unknown, fallback: T): T {
  if (error instanceof UserError) return fallback;
  throw error;
}

/** odo 2 and 3 kept no inventory, so their objects are looked up by the names in the manifests. */
async function deployedByEarlierOdo(target: DeployTarget): Promise<KubeObject[]> {
  const tasks = flattenSequence(outlineDeploy(target.component));
  const sources = tasks.flatMap((task) => (task.kind === 'manifest' && !task.automatic ? task.source : []));
  const named = await objectsOf(sources).catch((error) => tolerating(error, []));
  return (await readObjects(target.platform, named.map(refOf))).filter(
    (object) => isOdo2Deployment(object) || wasDeployedBy(target, object),
  );
}

/** The stored objects of those releases whose charts a push applies too. */
async function objectsOfPushedCharts(
  context: Context,
  target: DeployTarget,
  releases: string[],
): Promise<KubeObject[]> {
  const charts = target.component.devfile.components?.filter(({ helm }) => helm?.deployByDefault) ?? [];
  if (charts.length === 0) return [];
  const [{ releaseName }, { objectsOfRelease }] = await Promise.all([
    import('../apply/rendered/helm.js'),
    import('./helm.js'),
  ]);
  const names = charts.map((source) => releaseName(target.component, source)).filter((name) => releases.includes(name));
  const lists = names.map((name) => objectsOfRelease(context, target, name).catch((error) => tolerating(error, [])));
  return readObjects(target.platform, (await Promise.all(lists)).flat().map(refOf));
}

/** Returns descriptions of the deleted objects and releases, or `undefined` if the user declined. */
export async function removeDeployment(
  context: Context,
  target: DeployTarget,
  options: DeleteDeployedOptions,
): Promise<string[] | undefined> {
  const { component, cluster } = target;
  const hint = 'Helm releases and objects of unusual kinds that it listed may be left: delete those yourself.';
  const inventory = (await readDeployInventory(target, ({ message }) => warn(context, message, { hint }))).content();
  const [listed, earlier] = await Promise.all([findDeployed(target, inventory), deployedByEarlierOdo(target)]);
  const found = new ObjectSet(cluster.namespace, [...listed, ...earlier]).all();
  const released = options.keepDev ? await objectsOfPushedCharts(context, target, inventory.releases) : [];
  const shared = options.keepDev ? await findShared(context, target, [...found, ...released], 'Dev') : undefined;
  // Helm would delete what the dev component keeps, so odo takes such a release apart itself.
  const dissolved = inventory.releases.filter((name) => shared?.objects.some((object) => releaseOf(object) === name));
  const records = await Promise.all(
    dissolved.map(async (name) => (await import('./helm.js')).recordsOfRelease(target, name)),
  );
  const parts = released.filter((object) => dissolved.includes(releaseOf(object) ?? ''));
  const objects = [...found, ...parts].filter((object) => !shared?.objects.includes(object));
  const present = objects.filter(({ metadata }) => !metadata.deletionTimestamp);
  const names = [...present.map(describeObject), ...inventory.releases.map((release) => `Helm release "${release}"`)];

  const claims = present.filter(({ kind }) => kind === TYPES.claim.kind).map(describeObject);
  const mustAsk = options.askForData && context.prompter && claims.length > 0;
  if (mustAsk && !(await confirm(context, `Delete ${claims.join(', ')}, with the data?`, false))) return undefined;

  await shared?.handOver(context);
  if (objects.length + inventory.releases.length > 0) {
    await step(context, `Deleting the deployment of ${component.name}`, async () => {
      await removeObjects(target.platform, records.flat());
      for (const release of inventory.releases.filter((name) => !dissolved.includes(name))) {
        const { uninstallRelease } = await import('./helm.js');
        await uninstallRelease(context, target, release, options.wait);
      }
      await removeObjects(target.platform, objects, { wait: options.wait, signal: context.signal });
    });
  }
  await announceKeptClaims(context, target.platform, objects);
  await cluster.delete(deployInventoryRef(component));
  forgetManifest(target);
  return names;
}

function mayBeDeployed(context: Context, component: Component): boolean {
  return !context.platform && savedManifest(component).length > 0 && !!findTarget(context);
}

/** Like `removeDeployment`, but opens the cluster itself, since the component may be developed elsewhere. */
export async function deleteDeployed(
  context: Context,
  { component, platform }: ConnectedComponent,
  options: Omit<DeleteDeployedOptions, 'askForData'> = {},
): Promise<string[]> {
  const onCluster = platform.can.useKubernetesApi;
  if (!onCluster && !mayBeDeployed(context, component)) return [];
  const target = await openDeployTarget(context, onCluster ? { ...component, project: platform.namespace } : component);
  // The command named no namespace of the cluster, and the kubeconfig may have been switched since the deploy.
  if (!onCluster && !wasLastDeployedHere(target)) return [];
  return (await removeDeployment(context, target, options)) ?? [];
}
