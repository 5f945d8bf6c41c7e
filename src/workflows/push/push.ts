import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { openComponent } from '../../load/component.js';
import type { MembersQuery } from '../../load/members.js';
import type { PushOptions } from '../../loop/push.js';

export async function push(context: Context, options: PushOptions): Promise<void> {
  const opened = await openComponent(context, options);
  // Loading the rest of the code takes about as long as a round trip, so the connection is begun first.
  await opened.platform.connectAhead?.();
  await nextTurn();
  await (await import('../../loop/push.js')).pushComponent(context, opened, options);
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
  const { PUSHED_MARKER } = await import('../../loop/push.js');
  const names = members.map(({ component }) => `"${component.name}"`).join(', ');
  context.emit({ type: 'info', text: `${PUSHED_MARKER}${members.length > 1 ? 's' : ''} ${names}` });
}
