/**
 * Scales a workload to zero for a dev component, and back. The record is four labels on the workload, written with the
 * scaling itself. Annotations would not do: a Deployment copies them to its ReplicaSet for good.
 */
import { UserError } from '../base/errors.js';
import { hasStatus } from '../cluster/errors.js';
import type { Workload } from '../kube/kinds.js';
import { hasLabels, type Labels, refOf } from '../kube/object.js';
import { formatWorkloadRef, WORKLOAD_TYPES } from '../kube/workload-ref.js';
import type { Platform } from '../platform/platform.js';
import { type ComponentIdentity, labelOf } from '../render/labels.js';
import { unlessForbidden } from './read.js';
import { ownersBeforeScaling, recordOfOwners } from './replica-owners.js';
import { explainingRight, readWorkload } from './workloads.js';

const COMPONENT_LABEL = 'odo.dev/replaced-by';
const APP_LABEL = 'odo.dev/replaced-by-app';
const REPLICAS_LABEL = 'odo.dev/replaced-replicas';
const OWNERS_LABEL = 'odo.dev/replaced-owners';
/** A workload changes whenever one of its pods does, so a write may have to be tried again. */
const TRIES = 5;

function replacerLabels({ name, app }: ComponentIdentity): Labels {
  return { [COMPONENT_LABEL]: name, [APP_LABEL]: app };
}

export function isReplacedBy(workload: Workload, component: ComponentIdentity): boolean {
  return hasLabels(workload, replacerLabels(component));
}

export function replicasOf({ spec }: Workload): number {
  return spec.replicas ?? 1;
}

/** What a replaced workload gets back. If the label has been damaged, one replica is better than none. */
export function formerReplicas(workload: Workload): number {
  const recorded = labelOf(workload, REPLICAS_LABEL) ?? '';
  return /^\d+$/.test(recorded) ? Number(recorded) : 1;
}

export async function findReplaced(platform: Platform, component: ComponentIdentity): Promise<Workload[]> {
  if (!platform.can.useKubernetesApi) return [];
  const lists = WORKLOAD_TYPES.map((type) => unlessForbidden(platform.list<Workload>(type, replacerLabels(component))));
  return (await Promise.all(lists)).flatMap((list) => list ?? []);
}

function refuseUnfit(workload: Workload, component: ComponentIdentity): void {
  const name = formatWorkloadRef(workload);
  const [other, app] = [labelOf(workload, COMPONENT_LABEL), labelOf(workload, APP_LABEL)];
  if (other && !isReplacedBy(workload, component)) {
    throw new UserError(`${name} is already replaced by the component "${other}" of the application "${app}".`, {
      hint: `Leave out --replace to run beside it. If nobody needs that one, \`odo delete ${other} --app ${app}\` gives the workload back.`,
    });
  }
  if (workload.spec.persistentVolumeClaimRetentionPolicy?.whenScaled === 'Delete') {
    throw new UserError(`Scaling ${name} to zero would delete its volumes.`, {
      hint: 'Leave out --replace, or set its persistentVolumeClaimRetentionPolicy.whenScaled to Retain.',
    });
  }
}

/** Fails if the component could not replace the workload. It changes nothing. */
export async function checkReplaceable(
  platform: Platform,
  workload: Workload,
  component: ComponentIdentity,
): Promise<void> {
  refuseUnfit(workload, component);
  const ref = refOf(workload);
  await platform.patch(ref, {}).catch(explainingRight(platform, 'patch', ref));
}

interface Scaling {
  replicas: number;
  labels?: Labels;
  /** They go with the last write, so that an unfinished scaling is found again. */
  removedLabels?: string[];
}

/** Scales the workload as `decide` says, unless it has changed since `decide` saw it. */
async function scale(
  platform: Platform,
  workload: Workload,
  decide: (current: Workload) => Scaling | undefined,
): Promise<void> {
  const ref = refOf(workload);
  for (let tries = 1; ; tries++) {
    const current = await readWorkload(platform, ref);
    const scaling = current && decide(current);
    if (!scaling) return;
    const { replicas, removedLabels = [] } = scaling;
    const owners = ownersBeforeScaling(current, labelOf(current, OWNERS_LABEL));
    const labels = { ...scaling.labels, [OWNERS_LABEL]: recordOfOwners(owners) };
    const patch = { metadata: { resourceVersion: current.metadata.resourceVersion, labels }, spec: { replicas } };
    try {
      await platform.patch(ref, patch).catch(explainingRight(platform, 'patch', ref));
    } catch (error) {
      if (hasStatus(error, 409) && tries < TRIES) continue;
      throw error;
    }
    const removed = Object.fromEntries(removedLabels.map((key) => [key, null]));
    // An empty entry clears the list.
    await platform.patch(ref, { metadata: { labels: removed, managedFields: owners.length > 0 ? owners : [{}] } });
    return;
  }
}

/** Of two components that try at once, one fails. */
export function scaleToZero(platform: Platform, workload: Workload, component: ComponentIdentity): Promise<void> {
  return scale(platform, workload, (current) => {
    refuseUnfit(current, component);
    if (isReplacedBy(current, component)) return undefined;
    return { replicas: 0, labels: { ...replacerLabels(component), [REPLICAS_LABEL]: String(replicasOf(current)) } };
  });
}

/** A number of replicas that someone has set meanwhile stays. */
export function scaleBack(platform: Platform, workload: Workload): Promise<void> {
  const removedLabels = [COMPONENT_LABEL, APP_LABEL, REPLICAS_LABEL, OWNERS_LABEL];
  return scale(platform, workload, (current) => {
    const isSameRecord = [COMPONENT_LABEL, APP_LABEL].every((key) => labelOf(current, key) === labelOf(workload, key));
    return isSameRecord ? { replicas: replicasOf(current) || formerReplicas(current), removedLabels } : undefined;
  });
}
