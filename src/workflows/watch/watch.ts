import { UserError } from '../../base/errors.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { openComponent, type ComponentQuery } from '../../load/component.js';
import { silenced, type Context } from '../../base/context.js';
import type { MembersQuery } from '../../load/members.js';
import type { AllSessionsHooks } from '../../loop/watch/run-all.js';
import type { PusherOptions } from '../../loop/pusher.js';
import type { PortOptions } from '../../loop/watch/ports.js';
import { WatchSession, type SessionOptions } from '../../loop/watch/session.js';
import { type SessionHooks, runSession } from '../../loop/watch/run-session.js';

export interface WatchOptions extends ComponentQuery, PusherOptions, PortOptions {
  /** Seconds of quiet before a push. */
  delay?: number;
}

function sessionOptions({ delay, ...options }: WatchOptions, loadedAt: number): SessionOptions {
  if (delay !== undefined && delay < 0) {
    throw new UserError(`--delay ${delay} is negative.`, { hint: 'Give the seconds of quiet to wait before a push.' });
  }
  return {
    ...options,
    loadedAt,
    quietMs: delay ? delay * 1000 : undefined,
    logs: 'app',
    watchFiles: true,
    keepMode: true,
  };
}

async function openNamed(context: Context, options: WatchOptions): Promise<[ConnectedComponent, WatchOptions]> {
  if (!options.name) return [await openComponent(context, options), options];
  const { loadNamedComponent } = await import('../../load/named.js');
  const { folder } = await loadNamedComponent(silenced(context), { ...options, component: options.name });
  const there = { ...options, context: folder };
  return [await openComponent(context, there), there];
}

/** Pushes, then pushes again on every change, until stopped. The application keeps running afterwards. */
export async function watch(context: Context, options: WatchOptions, hooks: SessionHooks): Promise<void> {
  const loadedAt = Date.now();
  const [target, resolved] = await openNamed(context, options);
  await runSession(new WatchSession(context, target, sessionOptions(resolved, loadedAt)), hooks);
}

/** As `watch`, for the components below a folder. */
export async function watchAll(
  context: Context,
  options: WatchOptions & MembersQuery,
  hooks: AllSessionsHooks,
): Promise<void> {
  const { runAllSessions } = await import('../../loop/watch/run-all.js');
  const { awaitServing } = await import('../../inspect/await-serving.js');
  await runAllSessions(context, options, { run: watch, awaitServing }, hooks);
}
