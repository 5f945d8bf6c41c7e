/** Settles which workload of the manifests becomes the dev pod: by --workload, by the clues, or by asking. */
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { didYouMean } from '../../../base/suggest.js';
import { type Candidate, type Clues, mainContainerOf, shortlist } from '../../../convert/manifests/candidates.js';
import { formatWorkloadRef, parseWorkloadRef } from '../../../kube/workload-ref.js';
import type { SourceRequest } from './request.js';

export const refOf = ({ workload }: Candidate): string => formatWorkloadRef(workload);
const listOf = (candidates: Candidate[]): string => [...new Set(candidates.map(refOf))].join(', ');

function namedCandidates(all: Candidate[], given: string): Candidate[] {
  const ref = parseWorkloadRef(given);
  const named = all.filter((each) =>
    ref ? refOf(each) === formatWorkloadRef(ref) : each.workload.metadata.name === given,
  );
  if (named.length > 0) return named;
  throw new UserError(`The manifests have no Deployment or StatefulSet ${given}.`, {
    hint: didYouMean(given, all.map(refOf)) ?? `They have ${listOf(all)}.`,
  });
}

/** `why` completes a sentence, if odo had a choice to make. */
export async function chooseWorkload(
  { prompter }: Context,
  { workload }: SourceRequest,
  all: Candidate[],
  clues: Clues,
): Promise<{ chosen: Candidate; why?: string }> {
  if (workload !== undefined) {
    const containers = namedCandidates(all, workload);
    return { chosen: shortlist(containers, clues).candidates[0] ?? mainContainerOf(containers, clues) };
  }
  const { candidates, why } = shortlist(all, clues);
  const [first, second] = candidates;
  if (first && !second) return { chosen: first, why: listOf(all) === refOf(first) ? undefined : why };
  if (!first) {
    throw new UserError(`No workload seems to run this project: ${listOf(all)} run databases and the like.`, {
      hint: 'If one does, name it with --workload.',
    });
  }
  const choices = candidates.map((value) => ({ value, label: refOf(value), hint: value.container.image }));
  if (prompter) return { chosen: await prompter.select('Which workload do you want to develop?', choices) };
  throw new UserError(`Several workloads may run this project: ${listOf(candidates)}.`, {
    hint: `Choose one, as with --workload ${refOf(first)}.`,
  });
}
