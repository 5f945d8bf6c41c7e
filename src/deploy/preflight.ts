import { valueAt } from '../base/data.js';
import { throwProblems, type Problem } from '../base/errors.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { defines } from '../kube/order.js';
import { readObjects } from '../objects/read.js';
import { isDevObjectOf } from '../render/labels.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import { type Context, warn } from '../base/context.js';
import { isOdo2Deployment, wasDeployedBy } from './deployed.js';
import {
  checkChartImage,
  checkChartObject,
  dryRunFinding,
  foreignObjectFinding,
  type ObjectFinding,
  takesDevName,
} from './findings.js';
import { flattenSequence } from './outline.js';
import type { DeployPlan, PlannedObject } from './plan.js';
import type { DeployTarget } from './target.js';

interface Checking {
  target: DeployTarget;
  plan: DeployPlan;
  force?: boolean;
}

async function checkOwner(
  { target, force }: Checking,
  planned: PlannedObject,
  present: KubeObject,
): Promise<ObjectFinding | undefined> {
  if (wasDeployedBy(target, present) || isOdo2Deployment(present)) return undefined;
  if (planned.isApplication && isDevObjectOf(present, target.component)) return undefined;
  const { namespaced } = await target.cluster.discovery.require(planned.object);
  return foreignObjectFinding(present, { automatic: planned.automatic && !planned.isApplication, namespaced, force });
}

async function checkByDryRun(
  { target, plan, force }: Checking,
  object: KubeObject,
  present?: KubeObject,
): Promise<ObjectFinding | undefined> {
  try {
    await target.cluster.apply(plan.finish(object), { dryRun: true });
    return undefined;
  } catch (error) {
    return dryRunFinding(error, object, { exists: !!present, force, planned: plan.objects.map((each) => each.object) });
  }
}

async function checkObject(checking: Checking, planned: PlannedObject): Promise<ObjectFinding | undefined> {
  const { target, plan } = checking;
  const { object } = planned;
  const isDefinedHere = plan.objects.some((other) => defines(other.object, object));
  if (!(await target.cluster.serves(object))) {
    const mayArrive =
      isDefinedHere || flattenSequence(plan.steps).some(({ kind }) => kind === 'helm' || kind === 'job');
    const message = `The cluster has no kind ${object.kind} in ${object.apiVersion}.`;
    const hint = 'Check the `kind` and `apiVersion`, or install the operator that defines it.';
    return mayArrive ? undefined : { severity: 'error', message, hint, path: ['kind'] };
  }
  const [present] = await readObjects(target.platform, [refOf(object)]);
  const clash = takesDevName(object, target.component) ?? (present && (await checkOwner(checking, planned, present)));
  // No dry run for these: a certificate has no data yet, and the CRD in this deploy may change the schema.
  const isIncomplete = isDefinedHere || valueAt(object, ['metadata', 'annotations', CERTIFICATE_HOST_ANNOTATION]);
  return clash ?? (isIncomplete ? undefined : checkByDryRun(checking, object, present));
}

/** Checks every object with a dry run. Returns those that someone else owns, which the deploy must skip. */
export async function preflight(context: Context, checking: Checking): Promise<Set<PlannedObject>> {
  const { target, plan } = checking;
  const findings = await Promise.all(plan.objects.map((planned) => checkObject(checking, planned)));
  const problems: Problem[] = [];
  const leftAlone = new Set<PlannedObject>();
  for (const [index, planned] of plan.objects.entries()) {
    const finding = findings[index];
    if (!finding) continue;
    const position = planned.locate?.(finding.path);
    if (finding.severity === 'error')
      problems.push({ severity: 'error', message: finding.message, hint: finding.hint, position });
    else {
      warn(context, finding.message, { hint: finding.hint, position });
      leftAlone.add(planned);
    }
  }
  for (const { release, preview } of flattenSequence(plan.steps).filter((step) => step.kind === 'helm')) {
    const { workload, images } = plan;
    const found =
      workload && preview.includes(workload)
        ? checkChartImage(workload, images.main)
        : preview.flatMap((object) => checkChartObject(object, target.component) ?? []);
    problems.push(
      ...found.map(({ severity, message, hint }) => ({ severity, message, hint, position: release.position })),
    );
  }
  throwProblems(problems, `${problems.length} objects cannot be deployed. Nothing was changed.`);
  return leftAlone;
}
