import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import { settingsPath, updateSettings } from '../../component/settings.js';
import { openPlatform, type ConnectedComponent } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { loadComponent } from '../../load/component.js';
import type { MembersQuery } from '../../load/members.js';
import type { AllSessionsHooks } from '../../loop/watch/run-all.js';
import { readDevStates } from '../../loop/watch/dev-state.js';
import { forgetLastPush } from '../../loop/last-push.js';
import { WatchSession } from '../../loop/watch/session.js';
import { runSession, type SessionHooks } from '../../loop/watch/run-session.js';
import type { WatchOptions } from './watch.js';
import { ComponentDeletedError } from '../../loop/watch/session-guard.js';
import { type Owner, ownerAt } from '../../objects/ownership.js';

export interface DevOptions extends WatchOptions {
  noWatch?: boolean;
  logs?: boolean;
}

/** The session's signal has fired by now, so this has a connection and a signal of its own, to the same place. */
async function cleanUp(ended: Context, { component, platform }: ConnectedComponent, owner: Owner): Promise<boolean> {
  const context = { ...ended, signal: new AbortController().signal, platform: platform.name };
  const target = { component, platform: await openPlatform(context, { component, project: platform.namespace }) };
  const { removeDevObjects } = await import('../../remove/dev-objects.js');
  return removeDevObjects(context, target, owner);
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
  // Read now, because the folder may be gone when the session ends.
  const owner = ownerAt({ component, platform });
  try {
    await runSession(session, hooks);
  } finally {
    const isDeleted = session.failure instanceof ComponentDeletedError;
    const isRemoved = isDeleted || (session.hasApplied && (await cleanUp(context, session.target, owner)));
    if (isRemoved && session.guard.folder.isInPlace && existsSync(settingsPath(component.folder))) {
      forgetLastPush(session.target);
      // Nothing of this run is left on its platform, so it does not decide where the next one goes.
      updateSettings(component.folder, { Platform: component.settings.Platform, RunMode: component.settings.RunMode });
    }
  }
}

/** As `dev`, for the components below a folder. */
export async function devAll(
  context: Context,
  options: DevOptions & MembersQuery,
  hooks: AllSessionsHooks,
): Promise<void> {
  const { runAllSessions } = await import('../../loop/watch/run-all.js');
  const { awaitServing } = await import('../../inspect/await-serving.js');
  const waits = options.noCommands ? () => Promise.resolve() : awaitServing;
  await runAllSessions(context, options, { run: dev, awaitServing: waits }, hooks);
}
