/** In a session: replaces the original when the application first serves, and tells if something scales it up again. */
import { setTimeout as delay } from 'node:timers/promises';
import { warnOfScaleUp } from '../../apply/base-workload.js';
import { ConnectionError, messageOf } from '../../base/errors.js';
import type { WorkflowEvent } from '../../base/events.js';
import { trace } from '../../base/trace.js';
import { isReplacedBy, replicasOf } from '../../objects/replacement.js';
import { readHeldClaims } from '../../objects/workloads.js';
import { needsHandOver } from '../../render/base/exclusive.js';
import { findOriginal, replaceOriginal } from '../replace.js';
import type { WatchSession } from './session.js';

/** A platform has no way to watch an object. */
const LOOK_MS = 3000;

function pause({ context: { signal } }: WatchSession): Promise<void> {
  return delay(LOOK_MS, undefined, { signal }).catch(() => undefined);
}

/** Also resolves when the session stops. */
function nextEvent(session: WatchSession, type: WorkflowEvent['type']): Promise<void> {
  const { signal } = session.context;
  return new Promise((resolve) => {
    const end = (): void => {
      unsubscribe();
      signal.removeEventListener('abort', end);
      resolve();
    };
    const unsubscribe = session.subscribe((event) => event.type === type && end());
    if (signal.aborted) end();
    else signal.addEventListener('abort', end);
  });
}

function report({ context }: WatchSession, error: unknown): void {
  if (!context.signal.aborted) context.emit({ type: 'failure', error });
}

/** As the session's own pushes, this one leaves an error for the next save to fix. */
function pushNow(session: WatchSession): Promise<void> {
  return session.push(session.context).catch((error: unknown) => report(session, error));
}

async function replaceWhenServing(session: WatchSession): Promise<void> {
  const { context, health } = session;
  while (!context.signal.aborted) {
    if (health.current.status !== 'serving') {
      await nextEvent(session, 'health');
      continue;
    }
    try {
      if (await replaceOriginal(context, session.target, true)) await pushNow(session);
      return;
    } catch (error) {
      report(session, error);
      await (error instanceof ConnectionError ? pause(session) : nextEvent(session, 'command-end'));
    }
  }
}

/** Returns whether the original is at zero, or nothing if it is not replaced. */
async function noticeScaling(session: WatchSession, wasAtZero: boolean | undefined): Promise<boolean | undefined> {
  const { component, platform } = session.target;
  const original = await findOriginal(session.target);
  if (!original || !isReplacedBy(original, component)) return undefined;
  const isAtZero = replicasOf(original) === 0;
  if (isAtZero === (wasAtZero ?? isAtZero)) return isAtZero;
  // The push gives the same warning, and has the dev pod let go of what only one pod can have, or take it again.
  if (needsHandOver(original, await readHeldClaims(platform, original))) await pushNow(session);
  else if (!isAtZero) warnOfScaleUp(session.context, original, false);
  return isAtZero;
}

/** Resolves when the session stops. */
export async function followReplacement(session: WatchSession): Promise<void> {
  if (session.options.replace) await replaceWhenServing(session);
  let wasAtZero: boolean | undefined;
  for (; !session.context.signal.aborted; await pause(session)) {
    try {
      wasAtZero = await noticeScaling(session, wasAtZero);
    } catch (error) {
      // The session's own requests fail in the same way, and it reports that.
      trace(`the replaced workload cannot be read: ${messageOf(error)}`);
    }
  }
}
