/** Reads a workload that odo did not make, and whether a component has replaced it. */
import { type Position, UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { hasStatus } from '../cluster/errors.js';
import type { Claim, Workload } from '../kube/kinds.js';
import { type ObjectRef, TYPES } from '../kube/object.js';
import { formatWorkloadRef, WORKLOAD_TYPES } from '../kube/workload-ref.js';
import type { Platform } from '../platform/platform.js';
import { claimNamesOf } from '../render/base/exclusive.js';
import { labelOf, LABELS } from '../render/labels.js';
import { unlessForbidden } from './read.js';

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
