import type { Context } from '../../base/context.js';
import { openComponent } from '../../load/component.js';
import type { MembersQuery } from '../../load/members.js';
import { PUSHED_MARKER, pushComponent, type PushOptions } from '../../loop/push.js';

export async function push(context: Context, options: PushOptions): Promise<void> {
  await pushComponent(context, await openComponent(context, options), options);
}

/** Pushes the components below a folder. */
export async function pushAll(context: Context, options: PushOptions & MembersQuery): Promise<void> {
  const [{ findMembers, queryOf }, { inStartOrder }, { awaitServing }] = await Promise.all([
    import('../../load/members.js'),
    import('../../loop/start-order.js'),
    import('../../inspect/await-serving.js'),
  ]);
  const members = await findMembers(context, options);
  await inStartOrder(context, members, async (start) => {
    await push(start.member.context, queryOf(start.member, options));
    if (!options.noWait) await awaitServing(start, { awaitsFix: false });
  });
  const names = members.map(({ component }) => `"${component.name}"`).join(', ');
  context.emit({ type: 'info', text: `${PUSHED_MARKER}${members.length > 1 ? 's' : ''} ${names}` });
}
