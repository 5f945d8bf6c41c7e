import { ODO_API_VERSION } from '../../base/api-version.js';
import { describeObject, type KubeObject, type ObjectRef, refOf, TYPES } from '../../kube/object.js';
import { toYaml } from '../../base/yaml.js';
import { type Address, addressesOf } from '../../render/deploy/addresses.js';
import { holdsData } from '../../render/deploy/order.js';
import { withoutSecretValues } from '../../apply/dry-run.js';
import { type Context, step, warn } from '../../base/context.js';
import { type ComponentQuery, loadComponent, prepareFolder } from '../../load/component.js';
import type { DryRun } from '../push/dry-run.js';
import { type ImageReport, reportImage } from '../../build/builds.js';
import { deleteObjects } from '../../deploy/delete.js';
import { Execution } from '../../deploy/execute.js';
import { uninstallRelease } from '../../deploy/helm.js';
import type { ImageOptions } from '../../deploy/image-plan.js';
import {
  findDeployed,
  type Inventory,
  readInventory,
  readObjects,
  saveManifest,
  writeInventory,
} from '../../deploy/inventory.js';
import { flatten } from '../../deploy/outline.js';
import { type Plan, planDeploy, type PlannedObject } from '../../deploy/plan.js';
import { preflight } from '../../deploy/preflight.js';
import { awaitRollouts } from '../../deploy/rollout.js';
import { type DeploySite, openSite, refuseOtherPlatforms } from '../../deploy/site.js';

export interface DeployOptions extends ComponentQuery, ImageOptions {
  force?: boolean;
}

export interface DeployReport {
  kind: 'Deploy';
  apiVersion: string;
  metadata: { name: string; namespace: string };
  images: ImageReport[];
  objects: ObjectRef[];
  releases: string[];
  pruned: ObjectRef[];
  urls: Address[];
}

interface Checked {
  site: DeploySite;
  plan: Plan;
  leftAlone: Set<PlannedObject>;
}

async function planAndCheck(context: Context, options: DeployOptions): Promise<Checked> {
  refuseOtherPlatforms(context);
  if (context.prompter) await (await import('../create/init.js')).initIfNeeded(context, options);
  const component = await loadComponent(context, options);
  const site = await openSite(context, component);
  return step(context, `Checking the deployment of ${component.name}`, async () => {
    const plan = await planDeploy(context, site, options);
    return { site, plan, leftAlone: await preflight(context, { site, plan, force: options.force }) };
  });
}

/** Deletes what earlier deploys made and this one did not, and returns it. What holds data stays listed instead. */
async function prune(
  context: Context,
  site: DeploySite,
  execution: Execution,
  before: Inventory,
): Promise<KubeObject[]> {
  const current = execution.applied.map(({ stored }) => stored);
  const uids = new Set(current.map(({ metadata }) => metadata.uid));
  const found = await findDeployed(site, before);
  const gone = found.filter(({ metadata }) => !uids.has(metadata.uid) && !metadata.deletionTimestamp);
  const [kept, stale] = [gone.filter(holdsData), gone.filter((object) => !holdsData(object))];
  const releases = before.releases.filter((release) => !execution.releases.includes(release));

  for (const release of releases) await uninstallRelease(context, site, release);
  await deleteObjects(context, site, stale);
  const names = [...stale.map(describeObject), ...releases.map((release) => `Helm release "${release}"`)];
  if (names.length > 0) context.emit({ type: 'info', text: `Deleted ${names.join(', ')}` });
  for (const object of kept) {
    warn(context, `${describeObject(object)} is no longer deployed, but may hold data and is kept.`, {
      hint: '`odo deploy delete` deletes it with the rest.',
    });
  }
  await writeInventory(site, { objects: [...current, ...kept].map(refOf), releases: execution.releases });
  return stale;
}

/** Builds the component's images, applies its manifests, and waits until they have rolled out. */
export async function deploy(context: Context, options: DeployOptions): Promise<DeployReport> {
  const { site, plan, leftAlone } = await planAndCheck(context, options);
  const { component, cluster } = site;
  await prepareFolder(context, component);
  const inventory = await readInventory(site);
  const execution = new Execution(context, site, plan, { inventory, leftAlone, force: options.force });
  const { applied, released } = execution;
  try {
    await execution.run();
    await awaitRollouts(context, site, applied, released);
  } finally {
    const sent = applied.map(({ wanted, stored }) => ({
      ...wanted,
      metadata: { ...wanted.metadata, namespace: stored.metadata.namespace },
    }));
    if (sent.length > 0) saveManifest(site, sent);
  }
  const pruned = await prune(context, site, execution, inventory);

  context.emit({ type: 'success', text: `Deployed ${component.name} to the project ${cluster.namespace}` });
  const objects = [...applied.map(({ stored }) => stored), ...released].map(refOf);
  // Hosts and addresses are given out after an object is stored.
  const settled = await readObjects(
    site,
    objects.filter(({ kind }) => kind !== TYPES.secret.kind),
  );
  return {
    kind: 'Deploy',
    apiVersion: ODO_API_VERSION,
    metadata: { name: component.name, namespace: cluster.namespace },
    images: plan.images.builds.map(reportImage),
    objects,
    releases: execution.releases,
    pruned: pruned.map(refOf),
    urls: addressesOf(settled),
  };
}

/** What a deploy would apply, checked by the cluster. Nothing is built, so the images have no digests. */
export async function previewDeploy(context: Context, options: DeployOptions): Promise<DryRun> {
  const { plan, leftAlone } = await planAndCheck(context, options);
  for (const { build, builder } of plan.images.builds) {
    context.emit({ type: 'info', text: `Would build ${build.image} with ${builder.title}` });
  }
  const own = plan.objects.filter((planned) => !leftAlone.has(planned)).map(({ object }) => plan.finish(object));
  const others = flatten(plan.steps).flatMap((step) => {
    if (step.kind === 'job') return plan.finish(step.preview);
    return step.kind === 'helm' ? step.preview : [];
  });
  const items = [...own, ...others].map(withoutSecretValues);
  return {
    list: { apiVersion: 'v1', kind: 'List', items },
    yaml: items
      .map((item) => toYaml(item))
      .join('---\n')
      .trimEnd(),
  };
}
