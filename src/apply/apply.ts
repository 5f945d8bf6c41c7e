import type { Deployment } from '../kube/kinds.js';
import { podTemplateOf } from '../kube/pod-template.js';
import type { PodState } from '../platform/platform.js';
import { LABELS, WORKLOAD_ANNOTATION } from '../render/labels.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step } from '../base/context.js';
import { converge } from './converge.js';
import { readSecurity } from '../objects/annotations.js';
import { isSettled, completeInputs, planPush } from './plan.js';
import { devPods } from '../objects/pods.js';
import { mainDeployment } from '../objects/read.js';
import { hasPendingDeletions } from '../objects/deleted-volumes.js';
import { formerIdentity, rememberIdentity } from '../objects/pushed-as.js';
import { markEarlierObjects, readAndTakeOver, takeOver } from './take-over.js';
import { awaitPods, restartSubPathPods } from './start.js';
import { readPushInputs } from './inputs.js';
import { Writer } from '../objects/write.js';

export interface ApplyOptions {
  /** Ids of the commands that the user chose by flag. Their containers run the supervisor too. */
  chosenCommands?: string[];
  /** The component's pods, if the caller has just asked for them. */
  pods?: Promise<PodState[]>;
  /** Prepares the dev pod to take the traffic of the workload that the devfile names. */
  replace?: boolean;
}

/** The pod of each Deployment, if all of them run. */
export function runningPods(deployments: Deployment[], pods: PodState[]): PodState[] | undefined {
  const running = deployments.map(({ spec }) => {
    const labels = spec?.template.metadata?.labels ?? {};
    const pod = pods.find((each) =>
      [LABELS.component, LABELS.podTemplate].every((key) => each.labels[key] === labels[key]),
    );
    return pod?.containers.length && pod.containers.every(({ running }) => running) ? pod : undefined;
  });
  return running.every((pod) => pod !== undefined) ? running : undefined;
}

/** Applies the component's objects and waits for its pods. The main pod is first in the result. */
export async function applyComponent(
  context: Context,
  target: ConnectedComponent,
  options: ApplyOptions = {},
): Promise<{ changed: boolean; pods: PodState[] }> {
  const { component, platform } = target;
  const mark = await markEarlierObjects(target);
  const former = formerIdentity(target);
  if (former) {
    await readAndTakeOver(context, target);
    await (await import('./rename.js')).finishRename(context, target, former);
  }
  const [inputs, pods] = await Promise.all([
    readPushInputs(context, target, options),
    options.pods ?? devPods(platform, component),
  ]);

  const main = mainDeployment(inputs.live.all(), component);
  const taken = await takeOver(context, target, mark, main);
  if (taken) inputs.live.add(taken);

  const { base } = inputs.render;
  const formerBase = main?.metadata.annotations?.[WORKLOAD_ANNOTATION];
  if (formerBase && formerBase !== base?.annotations[WORKLOAD_ANNOTATION]) {
    await (await import('../objects/give-back.js')).giveBackAll(context, platform, component, inputs.live.all());
  }

  const remembered = readSecurity(main);
  if (remembered && !hasPendingDeletions(target)) {
    const plan = planPush(inputs, remembered);
    const running = runningPods(plan.deployments, pods);
    if (running && (await isSettled(target, plan, inputs.live))) {
      rememberIdentity(target);
      await restartSubPathPods(context, target, inputs.live.all(), plan.deployments);
      return { changed: false, pods: running };
    }
  }

  const writer = new Writer(platform, inputs.live, { signal: context.signal, maker: mark });
  const { security, deployments } = await step(context, `Applying ${component.name}`, async () => {
    const security = await completeInputs(target, inputs);
    // Recorded first, so that a rename also finds what an interrupted push has made.
    rememberIdentity(target);
    const deployments = await converge(context, target, { inputs, security, writer });
    return { security, deployments };
  });
  const running = await awaitPods(context, target, { inputs, security, writer, deployments });
  await restartSubPathPods(context, target, writer.live.all(), deployments);
  if (writer.changed && inputs.render.onCluster) {
    const network = planPush(inputs, security).network.flatMap((object) => writer.live.get(object) ?? []);
    (await import('./announce.js')).announceUrls(context, network);
    if (inputs.attachments.some(podTemplateOf))
      await (await import('./stuck-workloads.js')).warnOfStuckWorkloads(context, platform, inputs.attachments);
  }
  if (writer.changed && base && !options.replace) (await import('./base-workload.js')).announceBeside(context, base);
  return { changed: writer.changed, pods: running };
}
