/** A push and a deploy of the application's own manifests want the same objects. The deploy takes them over in place. */
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { findGeneratedValues } from '../apply/rendered/generated-values.js';
import { describeObject, type KubeObject, matchesLabels, refOf, TYPES } from '../kube/object.js';
import { isReplaceable } from '../kube/order.js';
import { podSelectorOf } from '../kube/pod-template.js';
import { readDeployInventory } from '../objects/inventory.js';
import { describeMark } from '../objects/marks.js';
import { divide, ownerAt } from '../objects/ownership.js';
import { listDevObjects, mainDeployment, readObjects } from '../objects/read.js';
import { giveFieldsToHelm, giveToRelease, releaseOf } from '../objects/release-objects.js';
import { removeObjects } from '../objects/remove.js';
import { withEncodedData } from '../render/config-version.js';
import { isDevObjectOf } from '../render/labels.js';
import { renderRelease } from './helm.js';
import { flattenSequence } from './outline.js';
import type { DeployPlan, DeployStep } from './plan.js';
import type { DeployTarget } from './target.js';

type ChartStep = Extract<DeployStep, { kind: 'helm' }>;

export interface TakeOver {
  /** The dev pod has the workload's labels, and would share the traffic of the deployed pods. */
  endsDevPod: boolean;
  /** For each release, the objects that a push made. */
  adoptions: { release: string; objects: KubeObject[] }[];
}

/** Helm would make a new password, which the data that a database has stored does not know. */
async function refuseNewSecrets(
  context: Context,
  target: DeployTarget,
  { release }: ChartStep,
  pushed: KubeObject[],
): Promise<void> {
  const holdsData = pushed.some(({ kind }) => kind === TYPES.claim.kind || kind === TYPES.statefulSet.kind);
  if (!holdsData) return;
  const render = async (): Promise<KubeObject[]> =>
    (await renderRelease(context, target, release, [], ['--take-ownership'])).map(withEncodedData);
  // If Helm cannot render against the cluster yet, the install says why.
  const [first = [], second = []] = await Promise.all([render(), render()]).catch(() => []);
  for (const { object, path } of findGeneratedValues(first, second)) {
    const secret = describeObject(first[object]!);
    if (first[object]!.kind !== TYPES.secret.kind || path[0] !== 'data') continue;
    const advice = pushed.some((each) => describeObject(each) === secret)
      ? "Put the present value in the chart's values, or have the chart keep it with `lookup`."
      : 'Run `odo push` first, which brings that Secret back.';
    throw new UserError(
      `The chart would give "${path[1]}" in ${secret} a new random value, and the stored data may need the present one.`,
      {
        position: release.position,
        hint: `Nothing was changed. ${advice} To deploy all the same, add --force.`,
      },
    );
  }
}

async function refuseOthersRelease(target: DeployTarget, { release }: ChartStep, present: KubeObject[]): Promise<void> {
  if (!present.some((object) => releaseOf(object) === release.name)) return;
  if ((await readDeployInventory(target)).content().releases.includes(release.name)) return;
  throw new UserError(`The Helm release "${release.name}" exists already: odo did not make it.`, {
    position: release.position,
    hint: 'Give it another `release` name in the devfile, or add --force to take it over.',
  });
}

async function hasWorkloadsTraffic(target: DeployTarget, { workload }: DeployPlan): Promise<boolean> {
  const { component, platform } = target;
  const selector = workload && podSelectorOf(workload);
  if (!selector || (workload.metadata.namespace || platform.namespace) !== platform.namespace) return false;
  const main = mainDeployment(await listDevObjects(platform, component, [TYPES.deployment]), component);
  if (!main || !matchesLabels(main.spec?.template.metadata?.labels, selector)) return false;
  const { reason } = divide(ownerAt(target), [main], main);
  if (!reason) return true;
  throw new UserError(
    `The dev pod of "${component.name}" has the place of ${describeObject(workload)}, and was ${reason.verb} by ${describeMark(reason.mark)}.`,
    { hint: 'Deploy from that folder, or to another project with --project.' },
  );
}

/** Changes nothing, and throws if the deploy would take what is not its to take. */
export async function planTakeOver(
  context: Context,
  target: DeployTarget,
  plan: DeployPlan,
  force?: boolean,
): Promise<TakeOver> {
  const adoptions: TakeOver['adoptions'] = [];
  for (const step of flattenSequence(plan.steps)) {
    if (step.kind !== 'helm' || !(step.isPushed || step.isNamed)) continue;
    const present = await readObjects(target.platform, step.preview.map(refOf));
    const objects = present.filter((object) => isDevObjectOf(object, target.component));
    if (!force)
      await Promise.all([refuseOthersRelease(target, step, present), refuseNewSecrets(context, target, step, objects)]);
    adoptions.push({ release: step.release.name, objects });
  }
  return { adoptions, endsDevPod: await hasWorkloadsTraffic(target, plan) };
}

/** @param removeDevPod leaves what the deployment uses, and the dev pod's data */
export async function takeOver(
  context: Context,
  { platform }: DeployTarget,
  { workload }: DeployPlan,
  { adoptions, endsDevPod }: TakeOver,
  removeDevPod: () => Promise<unknown>,
): Promise<void> {
  for (const { release, objects } of adoptions) {
    // A Job cannot be changed, so Helm has to make its own.
    const jobs = objects.filter(isReplaceable);
    await removeObjects(platform, jobs, { wait: true, signal: context.signal });
    const adopted = objects.filter((object) => !jobs.includes(object));
    await Promise.all(adopted.map((object) => giveToRelease(platform, object, release)));
    if (adopted.length === 0) continue;
    context.emit({
      type: 'info',
      text: `The release "${release}" takes over ${adopted.map(describeObject).join(', ')}`,
    });
  }
  if (!endsDevPod || !workload) return;
  await removeDevPod();
  context.emit({
    type: 'info',
    text: `${describeObject(workload)} takes the place of the dev pod, whose volumes stay`,
  });
  // `--replace` has set its replicas.
  const [replaced] = await readObjects(platform, [refOf(workload)]);
  if (replaced && releaseOf(replaced)) await giveFieldsToHelm(platform, replaced);
}
