import type { ConnectedComponent } from '../load/connect.js';
import { withDevManifests } from '../apply/rendered/prepare.js';
import type { Context } from '../base/context.js';
import { prepareFolder, type ComponentQuery } from '../load/component.js';
import { healthScript, inSubshell } from '../remote/health.js';
import { announcePorts, explainAccess } from './addresses.js';
import type { PushEffect } from './health/await-app.js';
import { whileLocked } from './push-lock.js';
import { Pusher, type PusherOptions } from './pusher.js';
import { requirePushConsent } from './push-consent.js';

export interface PushOptions extends ComponentQuery, PusherOptions {
  forceBuild?: boolean;
  noWait?: boolean;
}

/** Scripts written for odo 2 take these words as the success of the whole command. */
export const PUSHED_MARKER = 'Changes successfully pushed to component';

function announceEnd(
  context: Context,
  name: string,
  { serves, isChanged, isMarked }: { serves: boolean; isChanged: boolean; isMarked: boolean },
): void {
  const type = serves ? 'success' : 'info';
  const text = isChanged ? `Pushed "${name}"` : `No changes: "${name}" is up to date`;
  if (!isMarked) return context.emit({ type, text });
  const terminalText = isChanged ? `${PUSHED_MARKER} "${name}"` : `${text}. ${PUSHED_MARKER} earlier still apply`;
  context.emit({ type, text, terminalText });
  if (!isChanged) context.emit({ type: 'marker', text: 'No file changes detected, skipping build' });
  context.emit({ type: 'marker', text: PUSHED_MARKER });
}

/** Tells whether the application serves. With nothing to wait for, it counts as serving. */
async function awaitServing(
  context: Context,
  pusher: Pusher,
  effect: PushEffect,
  hasApplied: boolean,
): Promise<boolean> {
  const { containers, target, plan } = pusher;
  if (!containers || plan.servers.every(({ startTimeout }) => startTimeout === 0)) return true;
  const { awaitApplication } = await import('./health/await-app.js');
  const pushed = { target, plan, containers, isUnchanged: effect === 'none' };
  return (await awaitApplication(context, pushed, effect, hasApplied)).status === 'serving';
}

/** Applies, syncs, builds, starts, and waits until the application serves. It keeps running afterwards. */
export async function pushComponent(context: Context, opened: ConnectedComponent, options: PushOptions): Promise<void> {
  const { name } = opened.component;
  await requirePushConsent(context, opened.component, opened.platform.name);
  await prepareFolder(context, opened.component);
  let pusher: Pusher | undefined;
  let applied = false;
  try {
    const [pushed, effect] = await whileLocked(context, opened, async (): Promise<[Pusher, PushEffect]> => {
      pusher = await Pusher.create(
        context,
        await withDevManifests(context, opened, { again: options.forceBuild }),
        options,
      );
      // A push with no change ends with this look at the application's health.
      applied = await pusher.connect(context, options.noWait ? undefined : inSubshell(healthScript(true)));
      pusher.remember();
      if (applied) await explainAccess(context, pusher.target);
      const { acted, commands } = await pusher.update(context, { forceBuild: options.forceBuild });
      if (commands.some(({ supervised }) => supervised)) return [pusher, 'started'];
      return [pusher, acted || applied ? 'changed' : 'none'];
    });
    // The lock is free by now, so a watch of the same folder does not wait with it.
    const serves = options.noWait || (await awaitServing(context, pushed, effect, applied));
    const { containers, target } = pushed;
    if (options.replace && (await (await import('./replace.js')).replaceOriginal(context, target, serves))) {
      pushed.disconnect();
      return await pushComponent(context, opened, options);
    }
    const isChanged = containers !== undefined && effect !== 'none';
    if (isChanged) await announcePorts(context, target, containers);
    announceEnd(context, name, { serves, isChanged, isMarked: !options.isOneOfSeveral });
  } catch (error) {
    const pods = pusher?.containers?.pods;
    throw pods ? await (await import('./health/lost-container.js')).explainLoss(context, opened, pods, error) : error;
  } finally {
    pusher?.disconnect();
  }
}
