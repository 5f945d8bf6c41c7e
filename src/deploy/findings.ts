/** Decides what the cluster's answers about an object mean for a deploy. `preflight.ts` asks the questions. */
import type { DataPath } from '../base/data.js';
import type { Problem } from '../base/errors.js';
import { ApiError, fieldPath, hasStatus, schemaFaultIn } from '../cluster/errors.js';
import type { Component } from '../component/component.js';
import { containersOf } from '../devfile/query.js';
import { describeObject, groupKindOf, type KubeObject, TYPES } from '../kube/object.js';
import { isReplaceable } from '../kube/order.js';
import { describeOwner } from '../objects/write.js';
import { type ImageTarget, mentionsImage } from '../render/deploy/images.js';
import { posesAsDevPod, selectsDevPod } from '../render/deploy/isolation.js';
import { isManagedByOdo, labelOf, LABELS, modeOf } from '../render/labels.js';
import { toServiceName, workloadName } from '../render/names.js';

/** A warning means that the object is left out. */
export type ObjectFinding = Omit<Problem, 'position'> & { path?: DataPath };

const NAME_PATH = ['metadata', 'name'];

export function takesDevName(object: KubeObject, component: Component): ObjectFinding | undefined {
  const containers = containersOf(component.devfile);
  const names = containers.map(({ name, container }) =>
    workloadName(component, container.dedicatedPod ? name : undefined),
  );
  const taken = { 'Deployment.apps': names, Service: names.map(toServiceName) }[groupKindOf(object)];
  if (!taken?.includes(object.metadata.name)) return undefined;
  const message = `${describeObject(object)} has the name that \`odo push\` uses for the dev component.`;
  return { severity: 'error', message, hint: `Give it another name, such as "${component.name}".`, path: NAME_PATH };
}

/** Helm writes a chart's objects, so odo cannot relabel one that would disturb the dev component. It refuses it. */
export function checkChartObject(object: KubeObject, component: Component): ObjectFinding | undefined {
  if (!selectsDevPod(object, component) && !posesAsDevPod(object, component)) return takesDevName(object, component);
  const message = `The labels of the chart's ${describeObject(object)} would mix its pods with the dev component's.`;
  return { severity: 'error', message, hint: "Label the chart's pods by `.Release.Name`." };
}

/** The built image reaches a chart through its values only, and a template may ignore them. */
export function checkChartImage(workload: KubeObject, built: ImageTarget | undefined): ObjectFinding[] {
  if (!built || mentionsImage(workload, { destination: built.destination })) return [];
  const message = `The chart's ${describeObject(workload)} would not run the built image: no value of the chart names it.`;
  const hint = "Set the chart's value for the image to '{{.CONTAINER_IMAGE}}', under `values` in the devfile.";
  return [{ severity: 'error', message, hint }];
}

/** What to do about an object of the same name that no deploy of this component made. `undefined` takes it over. */
export function foreignObjectFinding(
  present: KubeObject,
  { automatic, namespaced, force }: { automatic?: boolean; namespaced: boolean; force?: boolean },
): ObjectFinding | undefined {
  const isOdos = isManagedByOdo(present);
  const isDev = isOdos && modeOf(present) === 'Dev';
  const owner = isOdos ? describeOwner(present) : 'odo did not make it';
  if (automatic || !namespaced || (isDev && labelOf(present, LABELS.manifest))) {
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

/** Whether the error is about an object that this deploy may still create, such as a namespace or a role. */
function mayResolve(error: ApiError, planned: readonly KubeObject[]): boolean {
  const { kind, name } = error.body.details ?? {};
  if (kind !== 'namespaces') return /" not found/.test(error.message);
  return planned.some((object) => object.kind === TYPES.namespace.kind && object.metadata.name === name);
}

/** Interprets a failed dry run. Returns `undefined` if the real apply can succeed, and rethrows an unrelated error. */
export function dryRunFinding(
  error: unknown,
  object: KubeObject,
  { exists, force, planned }: { exists: boolean; force?: boolean; planned: readonly KubeObject[] },
): ObjectFinding | undefined {
  if (!(error instanceof ApiError) || hasStatus(error, 401)) throw error;
  const fault = schemaFaultIn(error.message);
  if (fault) {
    const message = `${describeObject(object)} is not valid at ${fault.field}: ${fault.problem}.`;
    return { severity: 'error', message, hint: error.hint, path: fieldPath(fault.field) };
  }
  if (mayResolve(error, planned)) return undefined;
  if (error.body.details?.kind === 'namespaces' && !object.metadata.namespace) throw error;
  const cannotChange = exists && /immutable|may not (change|add)|updates to .* forbidden/.test(error.message);
  if (cannotChange && (force || isReplaceable(object))) return undefined;
  return {
    severity: 'error',
    message: `The cluster would refuse ${describeObject(object)}: ${error.body.message ?? error.message}`,
    hint: cannotChange ? 'Add --force to delete it and make it again.' : error.hint,
    path: fieldPath(error.body.details?.causes?.[0]?.field),
  };
}
