import { Backoff } from '../base/backoff.js';
import { beginStep, type OpenStep, warn } from '../base/context.js';
import { ConnectionError, UserError } from '../base/errors.js';
import type { Health, HealthStatus } from '../base/health.js';
import { selectCommand } from '../devfile/query.js';
import { TYPES } from '../kube/object.js';
import { openPlatform } from '../load/connect.js';
import { START_SECONDS } from '../loop/health/decide.js';
import type { Start } from '../loop/start-order.js';
import { listDevObjects } from '../objects/read.js';
import type { Platform } from '../platform/platform.js';
import { healthAmong } from './health.js';

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 1000;
const BROKEN: HealthStatus[] = ['crashed', 'build-failed', 'building'];
/** A migration ends with 0, and odo cannot look into an image that has no shell. */
const READY: HealthStatus[] = ['serving', 'exited', 'unknown'];

async function look({ member: { component, context } }: Start, platform: Platform): Promise<Health> {
  try {
    const deployments = await listDevObjects(platform, component, [TYPES.deployment]);
    const health = await healthAmong(platform, deployments, { local: component, signal: context.signal });
    return health ?? { status: 'pending', reason: 'It is not pushed.' };
  } catch (error) {
    if (error instanceof ConnectionError) return { status: 'starting', reason: error.message };
    throw error;
  }
}

/**
 * After a member's first push, holds back those that need it until it serves. One that only opens no port holds them
 * for a limited time.
 * @param awaitsFix whether a save may still repair it, so that a crash is no reason to give up
 */
export async function awaitServing(start: Start, { awaitsFix }: { awaitsFix: boolean }): Promise<void> {
  const { member, neededBy, failure } = start;
  const { component, context } = member;
  // The push has waited for a run command already, and a plain push has failed if it crashed.
  const hasWaited = selectCommand(component.devfile, 'run') !== undefined;
  if (neededBy.length === 0 || (hasWaited && !awaitsFix)) return;
  const platform = await openPlatform(context, { component });
  const others = neededBy.map((name) => `"${name}"`).join(', ');
  const pauses = new Backoff(FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
  let deadline = performance.now() + (hasWaited ? 0 : START_SECONDS * 1000);
  let wasBroken = false;
  let step: OpenStep | undefined;
  let isReady = false;
  try {
    for (; ; await pauses.wait(context.signal)) {
      const { status, reason } = await look(start, platform);
      context.signal.throwIfAborted();
      // At first, `pending` means that the devfile starts nothing. Later it is a fix that replaces the pod.
      if (READY.includes(status) || (status === 'pending' && !wasBroken)) {
        isReady = true;
        return;
      }
      if (BROKEN.includes(status)) {
        if (!awaitsFix || failure.aborted) throw new UserError(`"${component.name}" does not serve. ${reason}`);
        if (!wasBroken) context.emit({ type: 'info', text: `${others} will start when "${component.name}" serves` });
        [wasBroken, deadline] = [true, performance.now() + START_SECONDS * 1000];
      } else if (performance.now() >= deadline) {
        return warn(context, `Starting ${others}, although "${component.name}" does not serve yet. ${reason}`);
      } else {
        step ??= beginStep(context, 'Waiting until it serves');
        step.progress({ text: reason });
      }
    }
  } finally {
    step?.end(isReady);
  }
}
