import { Backoff } from '../../base/backoff.js';
import { beginStep, warn, type Context, type OpenStep } from '../../base/context.js';
import type { ComponentHealth } from '../../base/health.js';
import { poll } from '../../base/poll.js';
import { devPods } from '../../objects/pods.js';
import { advise, crashError } from './advice.js';
import { decideHealth, describeExit } from './decide.js';
import type { ContainerFacts, HealthFacts } from './facts.js';
import { REPORT_LAG_MS } from './lost-container.js';
import { isRetrying, type Observation } from './observer.js';
import { observerOf, type Pushed } from './pushed.js';
import { isWaitedFor, StartWait } from './start-wait.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 200;
const PODS_PAUSE_MS = 500;
/** A start that takes longer gets a line of its own. */
const SHOW_AFTER_MS = 1000;

/** What the push did: started a command, changed something else, or nothing. */
export type PushEffect = 'started' | 'changed' | 'none';

async function awaitOutcome(context: Context, pushed: Pushed, effect: PushEffect): Promise<Observation> {
  const observer = observerOf(pushed, context.signal);
  if (effect !== 'none') observer.forgetLogs();
  const wait = new StartWait(pushed.plan.servers, effect === 'started');
  const pauses = new Backoff(FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
  const began = performance.now();
  let step: OpenStep | undefined;
  let serves = false;
  try {
    if (effect === 'started') await pauses.wait(context.signal);
    for (; ; await pauses.wait(context.signal)) {
      const observation = await observer.look(pushed.containers.pods);
      const { status, reason } = observation.health;
      const waitedMs = performance.now() - began;
      serves = status === 'serving';
      // With nothing changed, only a new try after a crash is worth waiting for.
      if ((effect === 'none' && status !== 'crashed') || wait.isOver(observation, waitedMs)) return observation;
      if (waitedMs >= SHOW_AFTER_MS && !serves) step ??= beginStep(context, 'Waiting for the application');
      step?.progress({ text: reason });
    }
  } finally {
    step?.end(serves);
  }
}

/**
 * A container that runs no command has no channel to tell of its end, so the platform is asked again.
 * @param forMs how long to keep asking while all is well
 */
async function withOtherContainers(
  { signal }: Context,
  { target }: Pushed,
  { facts }: Observation,
  forMs: number,
): Promise<HealthFacts> {
  if (facts.containers.every(({ isExamined }) => isExamined)) return facts;
  const look = async (): Promise<ContainerFacts[]> => {
    const pods = (await devPods(target.platform, target.component)).filter(({ ended }) => !ended);
    const states = pods.flatMap(({ containers }) => containers);
    return facts.containers.map((container) => {
      const state = states.find(({ name }) => name === container.name);
      return container.isExamined || !state ? container : { ...container, state, isRetrying: isRetrying(state) };
    });
  };
  const backoff = new Backoff(PODS_PAUSE_MS, PODS_PAUSE_MS);
  return { ...facts, containers: await poll({ signal, backoff }, forMs, look, (all) => all.some(isOtherAndDown)) };
}

function isOtherAndDown({ isExamined, isRetrying, state }: ContainerFacts): boolean {
  return !isExamined && (!state?.running || !!isRetrying);
}

/**
 * Waits until the run commands serve or have ended. Fails if one has crashed, and warns of anything else.
 * @param hasApplied whether the push changed objects, and so may have made new containers
 */
export async function awaitApplication(
  context: Context,
  pushed: Pushed,
  effect: PushEffect,
  hasApplied: boolean,
): Promise<ComponentHealth> {
  const reportedBy = performance.now() + (hasApplied ? REPORT_LAG_MS : 0);
  const observation = await awaitOutcome(context, pushed, effect);
  const facts = await withOtherContainers(context, pushed, observation, reportedBy - performance.now());
  const health = decideHealth(facts);
  if (effect !== 'none' || health.status !== 'serving') context.emit({ type: 'health', health });
  const crashed = health.commands.find(({ status }) => status === 'crashed');
  if (crashed) throw crashError(pushed, crashed, 'Fix it and push again. `odo log` shows all of its output.');
  const isWaited = (id: string): boolean =>
    pushed.plan.servers.some((server) => server.id === id && isWaitedFor(server));
  for (const command of health.commands) {
    if (isWaited(command.id)) await advise(context, pushed, command, effect !== 'none');
  }
  for (const { name, state } of facts.containers.filter(isOtherAndDown)) {
    warn(context, `Container "${name}" ${state ? describeExit(state) : 'is not running'}.`, {
      hint: `\`odo log --container ${name}\` shows its output.`,
    });
  }
  return health;
}
