import { text } from 'node:stream/consumers';
import { warn, type Context } from '../../base/context.js';
import { ConnectionError, UserError } from '../../base/errors.js';
import { poll } from '../../base/poll.js';
import { containersOf } from '../../devfile/query.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { devPods, podWith } from '../../objects/pods.js';
import { hintForKnownCause } from '../../platform/known-causes.js';
import type { PodState } from '../../platform/platform.js';
import { CommandError } from '../runner.js';
import { describeExit } from './decide.js';

/** A platform reports a container's end a moment after its streams have closed. */
export const REPORT_LAG_MS = 3000;
const KILLED = 137;
const LOG_LINES = 20;

export interface Loss {
  message: string;
  hint?: string;
  /** Absent if the whole pod has ended. */
  container?: string;
}

/** The pods and containers that have ended between two listings, each with the platform's reason. */
export function lossesBetween(
  { component }: Pick<ConnectedComponent, 'component'>,
  before: readonly PodState[],
  now: readonly PodState[],
): Loss[] {
  return before.flatMap((old): Loss[] => {
    const pod = now.find(({ uid }) => uid === old.uid);
    if (pod?.ended) return old.ended ? [] : [{ message: `The pod has ended: ${pod.ended}` }];
    return (pod?.containers ?? []).flatMap((state) => {
      const was = old.containers.find(({ name }) => name === state.name);
      const wasRestarted = was && state.restarts > was.restarts;
      if (!wasRestarted && (state.running || !was?.running)) return [];
      const limit = containersOf(component.devfile).find(({ name }) => name === state.name)?.container.memoryLimit;
      const how = describeExit(state).replace('memory limit', limit ? `$& of ${limit}` : '$&');
      const message = `Container "${state.name}" ${how}${wasRestarted ? ', and was restarted' : ''}.`;
      const hint = 'Raise it with `odo config set Memory SIZE`.';
      return [{ message, hint: state.lastExit?.reason === 'OOMKilled' ? hint : undefined, container: state.name }];
    });
  });
}

export function warnOfLosses(context: Context, losses: Loss[]): void {
  for (const { message, hint } of losses) warn(context, message, { hint });
}

/** If a push failed because a container ended under it, returns an error with the platform's reason. */
export async function explainLoss(
  { signal }: Context,
  target: ConnectedComponent,
  pods: readonly PodState[],
  error: unknown,
): Promise<unknown> {
  const wasKilled = error instanceof CommandError && error.status === KILLED;
  if (signal.aborted || !(wasKilled || error instanceof ConnectionError)) return error;
  const look = async (): Promise<Loss | undefined> => {
    const now = await devPods(target.platform, target.component);
    const isGone = pods.some(({ uid }) => !now.some((pod) => pod.uid === uid));
    return lossesBetween(target, pods, now)[0] ?? (isGone ? { message: 'The pod was deleted.' } : undefined);
  };
  const loss = await poll({ signal }, REPORT_LAG_MS, look).catch(() => undefined);
  if (!loss) return error;
  const detail = wasKilled ? error.detail : undefined;
  return new UserError(loss.message, { hint: loss.hint ?? 'Run `odo push` again.', detail, cause: error });
}

/** A container that ends at once may still be seen running. Returns an error with its log, if it has one. */
export async function explainEarlyExit(
  { signal }: Context,
  target: ConnectedComponent,
  pods: readonly PodState[],
  error: unknown,
): Promise<unknown> {
  if (signal.aborted || !(error instanceof ConnectionError)) return error;
  const { platform, component } = target;
  const look = async (): Promise<UserError | 'unknown' | undefined> => {
    const now = await devPods(platform, component);
    const { message, container } = lossesBetween(target, pods, now)[0] ?? {};
    const pod = container && podWith(now, container);
    if (!message || !container || !pod) return message ? 'unknown' : undefined;
    const detail = (await text(await platform.logs({ pod, container }, { tailLines: LOG_LINES, signal }))).trimEnd();
    const hint = hintForKnownCause(detail);
    if (hint) return new UserError(message, { hint, detail, cause: error });
    // Its next start may go better, so a watch tries again.
    return detail ? new ConnectionError(message, { detail, cause: error }) : undefined;
  };
  const found = await poll({ signal }, REPORT_LAG_MS, look).catch(() => undefined);
  return found instanceof UserError ? found : error;
}
