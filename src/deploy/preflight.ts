import { type DataPath, valueAt } from '../base/data.js';
import { type Problem, ProblemsError, UserError } from '../base/errors.js';
import { describeObject, groupKindOf, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { ApiError, hasStatus } from '../cluster/errors.js';
import type { Component } from '../component/component.js';
import { containersOf } from '../devfile/query.js';
import { defines, isReplaceable } from '../kube/order.js';
import { readObjects } from '../objects/read.js';
import { posesAsDevPod, selectsDevPod } from '../render/deploy/isolation.js';
import { labelOf, LABELS, modeOf } from '../render/labels.js';
import { toServiceName, workloadName } from '../render/names.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import { describeOwner } from '../objects/write.js';
import { type Context, warn } from '../base/context.js';
import { isOdo2Deployment, wasDeployedBy } from './deployed.js';
import { flattenSequence } from './outline.js';
import type { DeployPlan, PlannedObject } from './plan.js';
import type { DeployTarget } from './target.js';

/** A warning means that the object is left out. */
type Finding = Omit<Problem, 'position'> & { path?: DataPath };

interface Checking {
  target: DeployTarget;
  plan: DeployPlan;
  force?: boolean;
}

const NAME_PATH = ['metadata', 'name'];

function takesDevName(object: KubeObject, component: Component): Finding | undefined {
  const containers = containersOf(component.devfile);
  const names = containers.map(({ name, container }) =>
    workloadName(component, container.dedicatedPod ? name : undefined),
  );
  const taken = { 'Deployment.apps': names, Service: names.map(toServiceName) }[groupKindOf(object)];
  if (!taken?.includes(object.metadata.name)) return undefined;
  const message = `${describeObject(object)} has the name that \`odo push\` uses for the dev component.`;
  return { severity: 'error', message, hint: `Give it another name, such as "${component.name}".`, path: NAME_PATH };
}

async function checkOwner(
  { target, force }: Checking,
  { object, automatic }: PlannedObject,
  present: KubeObject,
): Promise<Finding | undefined> {
  if (wasDeployedBy(target, present) || isOdo2Deployment(present)) return undefined;
  const isDev = labelOf(present, LABELS.managedBy) === 'odo' && modeOf(present) === 'Dev';
  const isShared =
    automatic ||
    (isDev && labelOf(present, LABELS.manifest)) ||
    !(await target.cluster.discovery.require(object)).namespaced;
  const owner = labelOf(present, LABELS.managedBy) === 'odo' ? describeOwner(present) : 'odo did not make it';
  if (isShared) {
    const hint = isDev ? '`odo push` updates it.' : undefined;
    return {
      severity: 'warning',
      message: `${describeObject(present)} is used as it is: ${owner}.`,
      hint,
      path: NAME_PATH,
    };
  }
  if (force && !isDev) return undefined;
  const hint = isDev ? 'Give it another name.' : 'Give it another name, or add --force to take it over.';
  return { severity: 'error', message: `${describeObject(present)} exists already: ${owner}.`, hint, path: NAME_PATH };
}

function pathIn(field = ''): DataPath {
  return (field.match(/[^.[\]]+/g) ?? []).map((part) => (/^\d+$/.test(part) ? Number(part) : part));
}

/** Whether the error is about an object that this deploy may still create, such as a namespace or a role. */
function mayResolve(error: ApiError, { plan }: Checking): boolean {
  const { kind, name } = error.body.details ?? {};
  if (kind !== 'namespaces') return /" not found/.test(error.message);
  return plan.objects.some(({ object }) => object.kind === TYPES.namespace.kind && object.metadata.name === name);
}

async function checkByDryRun(
  checking: Checking,
  object: KubeObject,
  present?: KubeObject,
): Promise<Finding | undefined> {
  const { target, plan, force } = checking;
  try {
    await target.cluster.apply(plan.finish(object), { dryRun: true });
    return undefined;
  } catch (error) {
    // The API server reports an unknown field as an internal error, so the message is matched.
    const [, field, fault] =
      /typed patch object .*?: (?:errors:\s+)?(\S+): (.*)/.exec(error instanceof UserError ? error.message : '') ?? [];
    if (field)
      return {
        severity: 'error',
        message: `${describeObject(object)} is not valid at ${field}: ${fault}.`,
        path: pathIn(field),
      };
    if (!(error instanceof ApiError) || hasStatus(error, 401)) throw error;
    if (mayResolve(error, checking)) return undefined;
    if (error.body.details?.kind === 'namespaces' && !object.metadata.namespace) throw error;
    const cannotChange = !!present && /immutable|may not (change|add)|updates to .* forbidden/.test(error.message);
    if (cannotChange && (force || isReplaceable(object))) return undefined;
    const hint = cannotChange ? 'Add --force to delete it and make it again.' : error.hint;
    const path = pathIn(error.body.details?.causes?.[0]?.field);
    return {
      severity: 'error',
      message: `The cluster would refuse ${describeObject(object)}: ${error.body.message ?? error.message}`,
      hint,
      path,
    };
  }
}

async function checkObject(checking: Checking, planned: PlannedObject): Promise<Finding | undefined> {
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

/** Helm writes a chart's objects, so odo cannot relabel one that would disturb the dev component. It refuses it. */
function checkChartObject(object: KubeObject, component: Component): Finding | undefined {
  if (!selectsDevPod(object, component) && !posesAsDevPod(object, component)) return takesDevName(object, component);
  const message = `The labels of the chart's ${describeObject(object)} would mix its pods with the dev component's.`;
  return { severity: 'error', message, hint: "Label the chart's pods by `.Release.Name`." };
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
    const found = preview.flatMap((object) => checkChartObject(object, target.component) ?? []);
    problems.push(
      ...found.map(({ severity, message, hint }) => ({ severity, message, hint, position: release.position })),
    );
  }
  const [first, second] = problems;
  if (second) throw new ProblemsError(`${problems.length} objects cannot be deployed. Nothing was changed.`, problems);
  if (first) throw new UserError(first.message, first);
  return leftAlone;
}
