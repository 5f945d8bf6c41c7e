import { saveDeployedManifest } from '../../deploy/deployed.js';
import { pruneDeployment } from '../../deploy/prune.js';
import { type ObjectRef, refOf, TYPES, type KubeObject } from '../../kube/object.js';
import { readDeployInventory } from '../../objects/inventory.js';
import { readObjects } from '../../objects/read.js';
import { type Address, addressesOf } from '../../render/deploy/addresses.js';
import { withoutSecretValues } from '../../apply/dry-run.js';
import { type Context, step } from '../../base/context.js';
import { type ComponentQuery, loadComponent, prepareFolder } from '../../load/component.js';
import { type ImageReport, reportImage } from '../../build/builds.js';
import { withDeployManifests } from '../../apply/rendered/prepare.js';
import { planTakeOver, type TakeOver, takeOver } from '../../deploy/from-dev.js';
import { UserError } from '../../base/errors.js';
import { readDevStates } from '../../loop/watch/dev-state.js';
import { ownerAt } from '../../objects/ownership.js';
import { removeDevObjects } from '../../remove/dev-objects.js';
import { Execution } from '../../deploy/execute.js';
import type { ImageOptions } from '../../deploy/image-plan.js';
import { flattenSequence } from '../../deploy/outline.js';
import { type DeployPlan, planDeploy, type PlannedObject } from '../../deploy/plan.js';
import { preflight } from '../../deploy/preflight.js';
import { awaitRollouts } from '../../deploy/rollout.js';
import { type DeployTarget, openDeployTarget, refuseOtherPlatforms } from '../../deploy/target.js';
import { requireConsent } from '../../component/consent.js';
import { awayFromLocal, sourceRequests } from '../../load/consent.js';

export interface DeployOptions extends ComponentQuery, ImageOptions {
  force?: boolean;
  /** Runs once the flags are accepted. The front end may create the devfile here. */
  beforeLoad?: () => Promise<void>;
}

export interface DeployReport {
  name: string;
  namespace: string;
  images: ImageReport[];
  objects: ObjectRef[];
  releases: string[];
  pruned: ObjectRef[];
  urls: Address[];
}

interface Checked {
  target: DeployTarget;
  plan: DeployPlan;
  leftAlone: Set<PlannedObject>;
  fromDev: TakeOver;
}

async function planAndCheck(context: Context, options: DeployOptions, { readOnly = false } = {}): Promise<Checked> {
  refuseOtherPlatforms(context);
  await options.beforeLoad?.();
  const loaded = await loadComponent(awayFromLocal(context), options);
  await requireConsent(awayFromLocal(context), loaded.folder, sourceRequests(loaded));
  const component = await withDeployManifests(awayFromLocal(context), loaded);
  const target = await openDeployTarget(context, component, { readOnly });
  return step(context, `Checking the deployment of ${component.name}`, async () => {
    const plan = await planDeploy(context, target, options);
    const leftAlone = await preflight(context, { target, plan, force: options.force });
    return { target, plan, leftAlone, fromDev: await planTakeOver(context, target, plan, options.force) };
  });
}

/** A session would put its dev pod back, or end with an error. */
function refuseRunningSession({ component }: DeployTarget): void {
  const session = readDevStates(component.folder).find(({ platform }) => platform === 'cluster');
  if (!session) return;
  throw new UserError(
    `The deployment would take the place of the dev pod, which odo (process ${session.pid}) is watching.`,
    {
      hint: 'Stop that `odo watch` or `odo dev` first, or deploy to another project with --project.',
    },
  );
}

/** Builds the component's images, applies its manifests, and waits until they have rolled out. */
export async function deploy(context: Context, options: DeployOptions): Promise<DeployReport> {
  const { target, plan, leftAlone, fromDev } = await planAndCheck(context, options);
  const { component, cluster } = target;
  if (fromDev.endsDevPod) refuseRunningSession(target);
  await prepareFolder(context, component);
  const inventory = await readDeployInventory(target);
  const execution = new Execution(context, target, plan, {
    inventory,
    leftAlone,
    force: options.force,
    takeOver: () => takeOver(context, target, plan, fromDev, () => removeDevObjects(context, target, ownerAt(target))),
  });
  const { applied, released } = execution;
  try {
    await execution.run();
    await awaitRollouts(context, target, applied, released);
  } finally {
    const sent = applied.map(({ wanted, stored }) => ({
      ...wanted,
      metadata: { ...wanted.metadata, namespace: stored.metadata.namespace },
    }));
    if (sent.length > 0) saveDeployedManifest(target, sent);
  }
  const pruned = await pruneDeployment(context, target, inventory, execution);

  context.emit({ type: 'success', text: `Deployed ${component.name} to the project ${cluster.namespace}` });
  const objects = [...applied.map(({ stored }) => stored), ...released].map(refOf);
  // Hosts and addresses are given out after an object is stored.
  const settled = await readObjects(
    target.platform,
    objects.filter(({ kind }) => kind !== TYPES.secret.kind),
  );
  return {
    name: component.name,
    namespace: cluster.namespace,
    images: plan.images.builds.map(reportImage),
    objects,
    releases: execution.releases,
    pruned: pruned.map(refOf),
    urls: addressesOf(settled),
  };
}

/** What a deploy would apply, checked by the cluster. Nothing is built, so the images have no digests. */
export async function previewDeploy(context: Context, options: DeployOptions): Promise<KubeObject[]> {
  const { plan, leftAlone } = await planAndCheck(context, options, { readOnly: true });
  for (const { build, builder } of plan.images.builds) {
    context.emit({ type: 'info', text: `Would build ${build.image} with ${builder.title}` });
  }
  const own = plan.objects.filter((planned) => !leftAlone.has(planned)).map(({ object }) => plan.finish(object));
  const others = flattenSequence(plan.steps).flatMap((step) => {
    if (step.kind === 'job') return plan.finish(step.preview);
    return step.kind === 'helm' ? step.preview : [];
  });
  return [...own, ...others].map(withoutSecretValues);
}
