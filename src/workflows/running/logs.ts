import type { Context } from '../../base/context.js';
import { findMembers, type Member, type MembersQuery, queryOf } from '../../load/members.js';
import { type LogOptions, showAllLogs } from '../../loop/logs.js';

export { showAllLogs, showLog } from '../../loop/logs.js';

/** `logs --all`: one component after the other, or all at once while following. */
export async function showMembersLogs(context: Context, options: LogOptions & MembersQuery): Promise<void> {
  const members = await findMembers(context, options);
  const stopper = new AbortController();
  const signal = AbortSignal.any([context.signal, stopper.signal]);
  const show = (member: Member): Promise<void> => showAllLogs({ ...member.context, signal }, queryOf(member, options));
  if (options.follow) await Promise.all(members.map(show)).finally(() => stopper.abort());
  else for (const member of members) await show(member);
}
