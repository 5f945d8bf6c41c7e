import { UserError } from '../../base/errors.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { openComponent, type ComponentQuery } from '../../load/component.js';
import type { Context } from '../../base/context.js';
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
  const { folder } = await loadNamedComponent(
    { ...context, emit: () => undefined },
    { ...options, component: options.name },
  );
  const there = { ...options, context: folder };
  return [await openComponent(context, there), there];
}

/** Pushes, then pushes again on every change, until stopped. The application keeps running afterwards. */
export async function watch(context: Context, options: WatchOptions, hooks: SessionHooks): Promise<void> {
  const loadedAt = Date.now();
  const [target, resolved] = await openNamed(context, options);
  await runSession(new WatchSession(context, target, sessionOptions(resolved, loadedAt)), hooks);
}

/** As `watch`, for every component below a folder. If one cannot start, all stop. */
export async function watchAll(context: Context, options: WatchOptions): Promise<void> {
  const { findMembers, inLinkOrder } = await import('../../loop/members.js');
  const sessions: WatchSession[] = [];
  const runs: Promise<void>[] = [];
  const ended: string[] = [];
  try {
    await inLinkOrder(await findMembers(context, options), async (member) => {
      const own = { ...options, name: undefined, context: member.folder, isOneOfSeveral: true };
      const settings = sessionOptions(own, Date.now());
      const session = new WatchSession(member.context, await openComponent(member.context, own), settings);
      sessions.push(session);
      await new Promise<void>((resolve, reject) => {
        // One that ends by itself leaves the others running.
        const fail = (error: Error): void => {
          if (error !== session.failure) return reject(error);
          member.context.emit({ type: 'failure', error });
          ended.push(member.name);
        };
        runs.push(runSession(session, { started: () => resolve() }).then(resolve, fail));
      });
    });
  } catch (error) {
    for (const session of sessions) session.stop();
    throw error;
  } finally {
    await Promise.all(runs);
  }
  if (ended.length === sessions.length && ended.length > 0) throw new UserError('No component is left to watch.');
}
