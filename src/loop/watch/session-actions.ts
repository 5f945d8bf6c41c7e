/** What the control API can ask of a running session, other than a push. */
import { whileLocked } from '../push-lock.js';
import type { PushResult } from './history.js';
import type { Requester, WatchSession } from './session.js';

export function restartApplication(session: WatchSession, requester: Requester): Promise<void> {
  return session.takeTurn(requester, async ({ context, record }) => {
    const restart = async (): Promise<PushResult> => {
      await session.watched?.restart(context);
      return 'pushed';
    };
    await record('restart', () => whileLocked(context, session.target, restart));
  });
}

/** Pushes with the debug command, or with the run command. */
export function setDebugging(session: WatchSession, requester: Requester, debug: boolean): Promise<void> {
  return session.takeTurn(requester, async ({ changeOptions, push }) => {
    if (session.plan?.mode === (debug ? 'debug' : 'run')) return;
    await changeOptions({ debug });
    await push({}).finally(() => session.watched?.remember());
  });
}

/** Holds saves back. A push that is running goes on. */
export function pauseSyncing(session: WatchSession): void {
  if (session.isPaused) return;
  session.isHeld = true;
  session.context.emit({ type: 'info', text: 'Syncing is paused' });
}

/** Pushes the saves that were held back, and all later ones. */
export async function resumeSyncing(session: WatchSession, requester: Requester): Promise<void> {
  if (!session.isPaused) return;
  session.isHeld = false;
  if (!session.options.watchFiles) {
    await session.takeTurn(requester, ({ changeOptions }) => changeOptions({ watchFiles: true }));
  }
  session.context.emit({ type: 'info', text: 'Syncing is resumed' });
  session.wake();
}

/** Runs a command of the devfile while saves are still pushed. Its events go to the requester alone. */
export async function runBesideLoop(session: WatchSession, requester: Requester, commandId: string): Promise<void> {
  const { runCommand } = await import('../run-command.js');
  await runCommand(session.contextFor(requester), session.watched?.pusher.target ?? session.target, commandId);
}

/** Emits the log of every container as `app-log` events, until the requester cancels. */
export async function followLogs(session: WatchSession, requester: Requester): Promise<void> {
  const { streamLogs } = await import('../logs.js');
  await streamLogs(session.contextFor(requester), session.target, { dev: true, follow: true });
}
