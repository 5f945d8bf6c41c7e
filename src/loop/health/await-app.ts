import { Backoff } from '../../base/backoff.js';
import { beginStep, warn, type Context, type OpenStep } from '../../base/context.js';
import type { ComponentHealth } from '../../base/health.js';
import { devPods } from '../../objects/pods.js';
import { advise, crashError } from './advice.js';
import { describeExit } from './decide.js';
import type { Observation } from './observer.js';
import { observerOf, type Pushed } from './pushed.js';
import { isWaitedFor, StartWait } from './start-wait.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 200;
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

/** A container that runs no command has no channel to tell of its end. */
async function checkOtherContainers(context: Context, { target }: Pushed, { facts }: Observation): Promise<void> {
  if (facts.containers.every(({ isExamined }) => isExamined)) return;
  for (const pod of await devPods(target.platform, target.component)) {
    for (const state of pod.containers.filter(({ running }) => !running)) {
      warn(context, `Container "${state.name}" ${describeExit(state)}.`, {
        hint: `\`odo log --container ${state.name}\` shows its output.`,
      });
    }
  }
}

/** Waits until the run commands serve or have ended. Fails if one has crashed, and warns of anything else. */
export async function awaitApplication(context: Context, pushed: Pushed, effect: PushEffect): Promise<ComponentHealth> {
  const observation = await awaitOutcome(context, pushed, effect);
  const { health } = observation;
  if (effect !== 'none' || health.status !== 'serving') context.emit({ type: 'health', health });
  const crashed = health.commands.find(({ status }) => status === 'crashed');
  if (crashed) throw crashError(pushed, crashed, 'Fix it and push again. `odo log` shows all of its output.');
  const isWaited = (id: string): boolean =>
    pushed.plan.servers.some((server) => server.id === id && isWaitedFor(server));
  for (const command of health.commands) {
    if (isWaited(command.id)) await advise(context, pushed, command, effect !== 'none');
  }
  if (effect !== 'none') await checkOtherContainers(context, pushed, observation);
  return health;
}
