import { setMaxListeners } from 'node:events';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { givenFolder } from '../../load/component.js';
import { findMembers, type Member, type MembersQuery, queryOf } from '../../load/members.js';
import { inStartOrder, type Start } from '../start-order.js';
import type { SessionHooks } from './run-session.js';
import type { WatchSession } from './session.js';

export interface FoundMembers {
  folder: string;
  /** Each member, with those that it waits for. */
  order: ReadonlyMap<Member, Member[]>;
  /** Stops every session, as Ctrl-C does. */
  stop: () => void;
}

/** Lets a front end follow the members and their sessions. */
export interface AllSessionsHooks {
  /** Called before any member starts. */
  found(members: FoundMembers): Promise<void>;
  hooksOf(member: Member): SessionHooks;
  /** The member's session is over. */
  ended(member: Member, error?: unknown): void;
  /** All have had their first push. */
  started(sessions: WatchSession[]): void;
}

interface Steps<Options> {
  /** Runs one member's session until it is stopped. */
  run: (context: Context, options: Options, hooks: SessionHooks) => Promise<void>;
  /** Resolves when the members that need this one may start. */
  awaitServing: (start: Start, options: { awaitsFix: boolean }) => Promise<void>;
}

/**
 * Runs a session for each component below a folder. If one cannot start, all stop, unless only its image fails to build.
 * One that ends later leaves the rest.
 */
export async function runAllSessions<Options extends MembersQuery>(
  outer: Context,
  options: Options,
  { run, awaitServing }: Steps<Options>,
  hooks: AllSessionsHooks,
): Promise<void> {
  const request = new AbortController();
  const context = { ...outer, signal: AbortSignal.any([outer.signal, request.signal]) };
  setMaxListeners(0, context.signal);
  const stopper = new AbortController();
  const sessions: WatchSession[] = [];
  const runs: Promise<void>[] = [];
  const ended: string[] = [];
  const unclean: string[] = [];
  const begin = ({ member, failure }: Start): Promise<void> =>
    new Promise((resolve, reject) => {
      const own = { ...member.context, signal: AbortSignal.any([context.signal, stopper.signal]) };
      const memberHooks = hooks.hooksOf(member);
      let session: WatchSession | undefined;
      const started = (running: WatchSession): void => {
        sessions.push((session = running));
        memberHooks.started?.(running);
        resolve();
      };
      const fail = (error: Error): void => {
        hooks.ended(member, error);
        const isCleanUp = own.signal.aborted && error instanceof UserError;
        if (!session && !isCleanUp) return reject(error);
        member.context.emit({ type: 'failure', error });
        (error === session?.failure ? ended : unclean).push(member.component.name);
        resolve();
      };
      const finish = (): void => {
        hooks.ended(member);
        resolve();
      };
      runs.push(run(own, queryOf(member, options), { ...memberHooks, started, giveUp: failure }).then(finish, fail));
    });

  try {
    const startMember = async (start: Start): Promise<void> => {
      context.signal.throwIfAborted();
      await begin(start);
      await awaitServing(start, { awaitsFix: true });
    };
    await inStartOrder(context, await findMembers(context, options), startMember, (order) =>
      hooks.found({ folder: givenFolder(options), order, stop: () => request.abort() }),
    );
    if (!context.signal.aborted) hooks.started(sessions);
  } catch (error) {
    stopper.abort();
    if (!context.signal.aborted) throw error;
  } finally {
    await Promise.all(runs);
  }
  if (unclean.length > 0) throw new UserError(`Could not clean up after ${unclean.join(', ')}.`);
  if (ended.length === sessions.length && ended.length > 0) throw new UserError('No component is left to watch.');
}
