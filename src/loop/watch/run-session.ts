import { explainNeedlessRestarts } from './needless-restart.js';
import type { WatchSession } from './session.js';

/** Lets a front end take hold of a session, before and after its first push. */
export interface SessionHooks {
  beforeStart?(session: WatchSession): Promise<void>;
  started?(session: WatchSession): void;
}

/** Runs a session until it is stopped. */
export async function runSession(session: WatchSession, hooks: SessionHooks): Promise<void> {
  try {
    await session.prepare();
    await hooks.beforeStart?.(session);
    await session.start();
    explainNeedlessRestarts(session);
    hooks.started?.(session);
  } catch (error) {
    const wasStopped = session.context.signal.aborted;
    session.stop();
    if (!wasStopped) throw error;
  } finally {
    await session.finished();
  }
  if (session.failure) throw session.failure;
}
