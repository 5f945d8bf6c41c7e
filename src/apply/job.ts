import { UserError } from '../base/errors.js';
import type { Job, Pod } from '../kube/kinds.js';
import { type KubeObject, refOf, TYPES } from '../kube/object.js';
import { OutputTail } from '../base/program.js';
import type { DevfileCommand } from '../devfile/model.js';
import { retryWithNumericUsers, withNumericUsers } from '../objects/numeric-users.js';
import type { PodState } from '../platform/platform.js';
import { jobName, renderJob } from '../render/deploy/job.js';
import { componentLabels, type Mode, withMetadata } from '../render/labels.js';
import { onNodeOfClaims, singleNodeClaims } from '../render/same-node.js';
import { listDevObjects, listVisible } from '../objects/read.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step } from '../base/context.js';
import { gatherPodFacts } from './pod-facts.js';

/** odo sets no time limit on a Job, since it may be a long migration. */
const NO_LIMIT_MS = Number.MAX_SAFE_INTEGER;

/** The dev pod, or any other, may have the Job's disks attached to its node. */
async function besideClaims({ platform }: ConnectedComponent, job: Job, claims: KubeObject[]): Promise<Job> {
  const template = job.spec?.template;
  const names = template && platform.can.useKubernetesApi ? singleNodeClaims(template.spec, claims) : [];
  if (!template || names.length === 0) return job;
  const spec = onNodeOfClaims(template.spec, names, (await listVisible(platform, TYPES.pod, {})) as Pod[]);
  return { ...job, spec: { ...job.spec, template: { ...template, spec } } };
}

async function runToEnd(
  context: Context,
  { platform }: ConnectedComponent,
  job: Job,
  onProgress: (text: string) => void,
): Promise<PodState> {
  await platform.delete(refOf(job), { wait: true });
  const stored = await platform.apply(job);
  return platform.awaitPod(stored, { timeoutMs: NO_LIMIT_MS, signal: context.signal, onProgress });
}

/** Leaves out the containers that the cluster added, such as a mesh's proxy. */
async function showLog(context: Context, { platform }: ConnectedComponent, job: Job, pod: PodState): Promise<void> {
  const tail = new OutputTail((text, stream) => context.emit({ type: 'output', text, stream }));
  const own = job.spec?.template.spec.containers.map(({ name }) => name);
  for (const { name } of pod.containers.filter((container) => own?.includes(container.name))) {
    await tail.follow(await platform.logs({ pod, container: name }, { signal: context.signal }), 'stdout');
  }
}

export interface JobOptions {
  mode: Mode;
  /** May change the Job before it is applied. */
  finish?: (job: Job) => Job;
  /** Asked after a failure, while the Job's pods are still there. It may wait before it answers. */
  shouldRunAgain?: (job: Job, onProgress: (text: string) => void) => Promise<boolean>;
}

/** Runs a command in a Job and then deletes the Job. */
export async function runJob(
  context: Context,
  target: ConnectedComponent,
  command: DevfileCommand,
  { mode, finish = (job) => job, shouldRunAgain }: JobOptions,
): Promise<void> {
  const { component, platform } = target;
  const owner = jobName(component, command, mode);
  const { facts, secrets } = await gatherPodFacts(context, target, {
    owner,
    links: mode === 'Deploy' ? 'resolve' : 'none',
  });
  const claims = mode === 'Dev' ? await listDevObjects(platform, component, [TYPES.claim]) : [];
  const rendered = finish(renderJob(component, command, mode, { ...facts, claims }));
  const job = await besideClaims(target, rendered, [...claims, ...(facts.automounts ?? [])]);
  const label = `Running ${command.exec?.label ?? command.apply?.label ?? command.id} in a Job`;

  await step(context, label, async (progress) => {
    const onProgress = (text: string): void => progress({ text });
    const run = (): Promise<PodState> =>
      retryWithNumericUsers(
        context,
        platform,
        () => [job],
        (images) => runToEnd(context, target, images.length > 0 ? withNumericUsers(job, images) : job, onProgress),
      ).catch(async (error: unknown) => {
        if (error instanceof UserError && (await shouldRunAgain?.(job, onProgress))) return run();
        throw error;
      });
    try {
      for (const secret of secrets)
        await platform.apply(withMetadata(secret, { labels: componentLabels(component, mode) }));
      await showLog(context, target, job, await run());
    } finally {
      await Promise.allSettled([job, ...secrets].map((object) => platform.delete(refOf(object))));
    }
  });
}
