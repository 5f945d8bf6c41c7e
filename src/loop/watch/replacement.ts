/** In a session: replaces the original when the application first serves, and tells if something scales it up again. */
import { setTimeout as delay } from 'node:timers/promises';
import { warnOfScaleUp } from '../../apply/base-workload.js';
import { ConnectionError, messageOf } from '../../base/errors.js';
import { isReplacedBy, replicasOf } from '../../objects/replacement.js';
import { readHeldClaims } from '../../objects/workloads.js';
import { needsHandOver } from '../../render/base/exclusive.js';
import { findOriginal, replaceOriginal } from '../replace.js';
import type { WatchSession } from './session.js';

/** A platform has no way to watch an object. */
const LOOK_MS = 3000;

function untilServing(session: WatchSession): Promise<void> {
  const { signal } = session.context;
  return new Promise((resolve) => {
    const check = (): void => {
      if (session.health.current.status !== 'serving' && !signal.aborted) return;
      unsubscribe();
      signal.removeEventListener('abort', check);
      resolve();
    };
    const unsubscribe = session.subscribe(check);
    signal.addEventListener('abort', check);
    check();
  });
}

/** As the session's own pushes, this one leaves an error for the next save to fix. */
async function pushNow(session: WatchSession): Promise<void> {
  const { context } = session;
  await session.push(context).catch((error: unknown) => {
    if (!context.signal.aborted) context.emit({ type: 'failure', error });
  });
}

async function replaceWhenServing(session: WatchSession): Promise<void> {
  await untilServing(session);
  session.context.signal.throwIfAborted();
  if (await replaceOriginal(session.context, session.target, true)) await pushNow(session);
}

/** Resolves when the session stops. */
export async function followReplacement(session: WatchSession): Promise<void> {
  const { context } = session;
  let wasAtZero: boolean | undefined;
  let reported: string | undefined;
  let mustReplace = !!session.options.replace;
  while (!context.signal.aborted) {
    try {
      if (mustReplace) await replaceWhenServing(session);
      mustReplace = false;
      const { component, platform } = session.target;
      const original = await findOriginal(session.target);
      const isAtZero = original && isReplacedBy(original, component) ? replicasOf(original) === 0 : undefined;
      const hasChanged = isAtZero !== undefined && wasAtZero === !isAtZero;
      wasAtZero = isAtZero;
      if (original && hasChanged) {
        // The push gives the same warning, and has the dev pod let go of what only one pod can have, or take it again.
        if (needsHandOver(original, await readHeldClaims(platform, original))) await pushNow(session);
        else if (!isAtZero) warnOfScaleUp(context, original, false);
      }
    } catch (error) {
      // The session itself reports a lost connection. Any other failure is told once, and tried again.
      const isNews = !context.signal.aborted && !(error instanceof ConnectionError) && messageOf(error) !== reported;
      if (isNews) context.emit({ type: 'failure', error });
      reported = messageOf(error);
    }
    await delay(LOOK_MS, undefined, { signal: context.signal }).catch(() => undefined);
  }
}
