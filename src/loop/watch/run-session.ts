import { namedWorkload } from '../../devfile/workload.js';
import { explainNeedlessRestarts } from './needless-restart.js';
import { warnOfNodeWatch } from './node-watch.js';
import type { WatchSession } from './session.js';

/** Lets a front end take hold of a session, before and after its first push. */
export interface SessionHooks {
  beforeStart?(session: WatchSession): Promise<void>;
  started?(session: WatchSession): void;
  /** Among several sessions, one whose image fails to build waits for a fix, until this fires. */
  giveUp?: AbortSignal;
}

/** Runs a session until it is stopped. */
export async function runSession(session: WatchSession, hooks: SessionHooks): Promise<void> {
  let replacing: Promise<void> | undefined;
  try {
    await session.prepare();
    await hooks.beforeStart?.(session);
    warnOfNodeWatch(session);
    await session.start(hooks.giveUp);
    explainNeedlessRestarts(session);
    if (namedWorkload(session.target.component.devfile)) {
      replacing = (await import('./replacement.js')).followReplacement(session);
    }
    hooks.started?.(session);
  } catch (error) {
    const wasStopped = session.context.signal.aborted;
    session.stop();
    if (!wasStopped) throw error;
  } finally {
    await session.finished();
    // Whoever cleans up next must find the workload either replaced or not.
    await replacing;
  }
  if (session.failure) throw session.failure;
}
