import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { findMembers, type MembersQuery, queryOf } from '../../load/members.js';
import { inStartOrder, type Start } from '../start-order.js';
import type { SessionHooks } from './run-session.js';
import type { WatchSession } from './session.js';

/** Lets a front end take hold of the sessions once all have had their first push. */
export interface AllSessionsHooks {
  started?(sessions: WatchSession[]): void;
}

interface Steps<Options> {
  /** Runs one member's session until it is stopped. */
  run: (context: Context, options: Options, hooks: SessionHooks) => Promise<void>;
  /** Resolves when the members that need this one may start. */
  awaitServing: (start: Start, options: { awaitsFix: boolean }) => Promise<void>;
}

/** Runs a session for each component below a folder. If one cannot start, all stop. One that ends later leaves the rest. */
export async function runAllSessions<Options extends MembersQuery>(
  context: Context,
  options: Options,
  { run, awaitServing }: Steps<Options>,
  hooks: AllSessionsHooks,
): Promise<void> {
  const stopper = new AbortController();
  const sessions: WatchSession[] = [];
  const runs: Promise<void>[] = [];
  const ended: string[] = [];
  const unclean: string[] = [];
  const begin = ({ member }: Start): Promise<void> =>
    new Promise((resolve, reject) => {
      const own = { ...member.context, signal: AbortSignal.any([context.signal, stopper.signal]) };
      let session: WatchSession | undefined;
      const started = (running: WatchSession): void => {
        sessions.push((session = running));
        resolve();
      };
      const fail = (error: Error): void => {
        const isCleanUp = own.signal.aborted && error instanceof UserError;
        if (!session && !isCleanUp) return reject(error);
        member.context.emit({ type: 'failure', error });
        (error === session?.failure ? ended : unclean).push(member.component.name);
        resolve();
      };
      runs.push(run(own, queryOf(member, options), { started }).then(resolve, fail));
    });

  try {
    await inStartOrder(context, await findMembers(context, options), async (start) => {
      context.signal.throwIfAborted();
      await begin(start);
      await awaitServing(start, { awaitsFix: true });
    });
    if (!context.signal.aborted) hooks.started?.(sessions);
  } catch (error) {
    stopper.abort();
    if (!context.signal.aborted) throw error;
  } finally {
    await Promise.all(runs);
  }
  if (unclean.length > 0) throw new UserError(`Could not clean up after ${unclean.join(', ')}.`);
  if (ended.length === sessions.length && ended.length > 0) throw new UserError('No component is left to watch.');
}
