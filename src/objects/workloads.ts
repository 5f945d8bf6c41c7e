/** Reads a workload that a dev pod is made from. */
import type { Context } from '../base/context.js';
import { poll } from '../base/poll.js';
import { type Position, UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { hasStatus } from '../cluster/errors.js';
import type { Claim, Pod, Workload } from '../kube/kinds.js';
import { type ObjectRef, TYPES } from '../kube/object.js';
import { formatWorkloadRef, WORKLOAD_TYPES } from '../kube/workload-ref.js';
import type { Platform } from '../platform/platform.js';
import { claimNamesOf } from '../render/base/exclusive.js';
import { type ComponentIdentity, isDevObjectOf, labelOf, LABELS } from '../render/labels.js';
import { unlessForbidden } from './read.js';

const KUBELET_MARGIN_MS = 30_000;

/** Turns the cluster's refusal into an error that names the missing right. */
export function explainingRight(platform: Platform, verb: string, ref: ObjectRef): (error: unknown) => never {
  return (error) => {
    if (!hasStatus(error, 403) || !/cannot \w+ resource/.test((error as Error).message)) throw error;
    throw new UserError(`You may not ${verb} ${formatWorkloadRef(ref)} in ${platform.place}.`, {
      hint: `Ask for the right "${verb}" on ${ref.kind.toLowerCase()}s there.`,
      cause: error,
    });
  };
}

export function readWorkload(platform: Platform, ref: ObjectRef): Promise<Workload | undefined> {
  return platform.get<Workload>(ref).catch(explainingRight(platform, 'get', ref));
}

/** A workload that a push made from the component's own manifests is no original: the next push prunes it. */
export async function readOriginal(
  platform: Platform,
  ref: ObjectRef,
  component: ComponentIdentity,
): Promise<Workload | undefined> {
  const found = await readWorkload(platform, ref);
  return found && !isDevObjectOf(found, component) ? found : undefined;
}

export async function noSuchWorkload(platform: Platform, ref: ObjectRef, position?: Position): Promise<UserError> {
  const lists = await Promise.all(WORKLOAD_TYPES.map((type) => unlessForbidden(platform.list(type))));
  const workloads = lists.flatMap((list) => list ?? []).filter((each) => labelOf(each, LABELS.mode) !== 'Dev');
  const near = workloads.filter(({ metadata: { name } }) => name.includes(ref.name) || didYouMean(ref.name, [name]));
  const names = (near.length > 0 ? near : workloads).slice(0, 10).map(formatWorkloadRef);
  const others = names.length > 0 ? `It has ${names.join(', ')}.` : 'It has no workloads.';
  return new UserError(`There is no ${formatWorkloadRef(ref)} in ${platform.place}.`, {
    position,
    hint: near.length > 0 ? `Did you mean ${names.join(' or ')}?` : `${others} Choose another project with --project.`,
  });
}

/** The claims that the workload's template names, and that exist. */
export async function readHeldClaims(platform: Platform, workload: Workload): Promise<Claim[]> {
  const refs = claimNamesOf(workload).map((name) => ({ ...TYPES.claim, name }));
  const claims = await Promise.all(
    refs.map((ref) => platform.get<Claim>(ref).catch(explainingRight(platform, 'get', ref))),
  );
  return claims.filter((claim) => claim !== undefined);
}

/** Other pods may have the same labels, so this goes by their owner: the workload itself, or a ReplicaSet named after it. */
export async function listPodsOf(platform: Platform, { metadata, spec }: Workload): Promise<Pod[]> {
  const pods = await platform.list<Pod>(TYPES.pod, spec.selector?.matchLabels);
  return pods.filter(({ metadata: { labels, ownerReferences = [] } }) => {
    const owner = [metadata.name, labels?.['pod-template-hash']].filter(Boolean).join('-');
    return ownerReferences.some(({ name }) => name === owner);
  });
}

/** Waits until a workload that is scaled to zero has no pod left, not even one that is still shutting down. */
export async function awaitPodsGone(context: Context, platform: Platform, workload: Workload): Promise<void> {
  const limitMs = (workload.spec.template.spec.terminationGracePeriodSeconds ?? 30) * 1000 + KUBELET_MARGIN_MS;
  const isOver = ({ status }: Pod): boolean => status?.phase === 'Failed' || status?.phase === 'Succeeded';
  if (await poll(context, limitMs, async () => (await listPodsOf(platform, workload)).every(isOver))) return;
  throw new UserError(`${formatWorkloadRef(workload)} is scaled to zero, but still has a pod.`, {
    hint: 'Run the command again when that has ended.',
  });
}
