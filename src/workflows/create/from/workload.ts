/** `odo create --from deployment/NAME`. It only reads the cluster. */
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { toDnsLabel } from '../../../base/names.js';
import { projectIn } from '../../../catalog/fit/project.js';
import type { Cluster } from '../../../cluster/cluster.js';
import { missingRights } from '../../../cluster/rights.js';
import type { Converted } from '../../../convert/draft.js';
import { fromPodContainer } from '../../../convert/workload/convert.js';
import type { Workload } from '../../../kube/kinds.js';
import type { PodContainer } from '../../../kube/pod-spec.js';
import { formatWorkloadRef, parseWorkloadRef } from '../../../kube/workload-ref.js';
import { openCluster } from '../../../load/connect.js';
import { noSuchWorkload, readWorkload } from '../../../objects/workloads.js';
import { openKubernetes } from '../../../platform/kubernetes/open.js';
import { findAppContainer } from '../../../kube/app-container.js';
import { labelOf, LABELS } from '../../../render/labels.js';
import { findImageStart } from './image-start.js';
import type { SourceRequest } from './request.js';

async function requireRights(cluster: Cluster): Promise<void> {
  const missing = (await missingRights(cluster, false)).filter(({ feature }) => !feature);
  if (missing.length === 0) return;
  throw new UserError(`You lack rights that a dev copy needs in the project ${cluster.namespace}.`, {
    detail: missing.map(({ resource, verbs }) => `${verbs.join(', ')} on ${resource}`).join('\n'),
    hint: 'Ask for the role "edit" there.',
  });
}

function refuseDevPod(workload: Workload): void {
  if (labelOf(workload, LABELS.mode) !== 'Dev' || labelOf(workload, LABELS.manifest)) return;
  throw new UserError(`${formatWorkloadRef(workload)} is itself a dev pod that odo pushed.`, {
    hint: 'Name the workload that runs the application.',
  });
}

async function chooseContainer({ prompter }: Context, workload: Workload, name?: string): Promise<PodContainer> {
  const { template } = workload.spec;
  const own = workload.metadata.name;
  const found = findAppContainer(template, { name }) ?? findAppContainer(template, { name: own, image: own });
  if (found) return found;
  const { containers } = template.spec;
  const choices = containers.map((value) => ({ value, label: value.name, hint: value.image }));
  if (prompter) return prompter.select('Which container runs this project?', choices);
  const source = formatWorkloadRef(workload);
  throw new UserError(`${source} has several containers: ${choices.map(({ label }) => label).join(', ')}.`, {
    hint: `Name the component after the one that runs this project: \`odo create ${containers[0]!.name} --from ${source}\`.`,
  });
}

export async function convert(context: Context, request: SourceRequest): Promise<Converted> {
  const ref = parseWorkloadRef(request.source);
  if (!ref) {
    throw new UserError(`odo cannot make a dev copy of ${request.source}.`, {
      hint: 'Name a Deployment or a StatefulSet, as deployment/NAME or statefulset/NAME.',
    });
  }
  const cluster = await openCluster(context, request.project);
  const platform = openKubernetes(cluster);
  const workload = await readWorkload(platform, ref);
  if (!workload) throw await noSuchWorkload(platform, ref);
  refuseDevPod(workload);
  await requireRights(cluster);

  const container = await chooseContainer(context, workload, request.name);
  const { image, reasons: found } = await findImageStart(context, request, { platform, workload, container });
  const { folder, name = toDnsLabel(ref.name), findings } = request;
  const source = { workload: formatWorkloadRef(ref), container, image, project: projectIn(folder) };
  const { devfile, reasons } = fromPodContainer(source, findings);
  return { drafts: [{ folder, name, devfile }], reasons: [...found, ...reasons] };
}
