import { UserError } from '../../base/errors.js';
import { updateSettings } from '../../component/settings.js';
import { openPlatform, type ConnectedComponent } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { loadComponent } from '../../load/component.js';
import { readDevStates } from '../../loop/watch/dev-state.js';
import { forgetLastPush } from '../../loop/last-push.js';
import { WatchSession } from '../../loop/watch/session.js';
import { runSession, type SessionHooks } from '../../loop/watch/run-session.js';
import type { WatchOptions } from './watch.js';

export interface DevOptions extends WatchOptions {
  noWatch?: boolean;
  logs?: boolean;
}

/** The session's signal has fired by now, so this has a platform and a signal of its own. */
async function cleanUp(ended: Context, { component, platform: { name } }: ConnectedComponent): Promise<void> {
  const context = { ...ended, signal: new AbortController().signal, platform: name };
  const target = { component, platform: await openPlatform(context, { component }) };
  const { runStopEvent } = await import('../../loop/lifecycle.js');
  const { removeDevObjects } = await import('../../remove/dev-objects.js');
  await runStopEvent(context, target, 'preStop');
  await removeDevObjects(context, target);
  await runStopEvent(context, target, 'postStop');
}

/** odo 3's loop: a watch that removes the component when it ends. */
export async function dev(context: Context, options: DevOptions, hooks: SessionHooks): Promise<void> {
  const loadedAt = Date.now();
  const component = await loadComponent(context, options);
  const platform = await openPlatform(context, { component });
  const other = readDevStates(component.folder).find((state) => state.platform === platform.name);
  if (other) {
    throw new UserError(`Process ${other.pid} is already watching this folder for the ${platform.name} platform.`, {
      hint: 'Stop it first, or choose another platform with --platform.',
    });
  }
  const logs = options.logs ? 'all' : 'none';
  const session = new WatchSession(
    context,
    { component, platform },
    { ...options, loadedAt, logs, watchFiles: !options.noWatch, keepMode: false },
  );
  try {
    await runSession(session, hooks);
  } finally {
    if (session.hasApplied) {
      await cleanUp(context, session.target);
      forgetLastPush(session.target);
      // Nothing of this run is left on its platform, so it does not decide where the next one goes.
      updateSettings(component.folder, { Platform: component.settings.Platform, RunMode: component.settings.RunMode });
    }
  }
}
