import { messageOf, UserError } from '../base/errors.js';
import { devPods } from '../objects/pods.js';
import type { ConnectedComponent } from '../load/connect.js';
import { warn, type Context } from '../base/context.js';
import { eventActions } from './actions.js';
import { Containers } from './containers.js';
import { Runner, type RunnerOptions } from './runner.js';
import { requireConsentToRun } from '../load/consent.js';

/** Runs the commands of an event of the component's end. A failure is a warning. */
export async function runStopEvent(
  context: Context,
  target: ConnectedComponent,
  event: 'preStop' | 'postStop',
  options?: RunnerOptions,
): Promise<void> {
  const actions = eventActions(target.component.devfile, event);
  if (actions.length === 0) return;
  const pods = event === 'preStop' ? await devPods(target.platform, target.component) : [];
  if (event === 'preStop' && !pods.some(({ containers }) => containers.some(({ running }) => running))) return;
  const containers = new Containers(target.platform, pods);
  try {
    await requireConsentToRun(context, target);
    const runner = new Runner(context, target, containers, options);
    await runner.run(runner.tasksOf(actions));
  } catch (error) {
    context.signal.throwIfAborted();
    const detail = error instanceof UserError && error.detail ? `\n${error.detail}` : '';
    warn(context, `The ${event} event did not finish. ${messageOf(error)}${detail}`);
  } finally {
    containers.close();
  }
}
