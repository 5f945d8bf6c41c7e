import type { Context } from '../../base/context.js';
import { openComponent } from '../../load/component.js';
import { PUSHED_MARKER, pushComponent, type PushOptions } from '../../loop/push.js';

export async function push(context: Context, options: PushOptions): Promise<void> {
  await pushComponent(context, await openComponent(context, options), options);
}

/** Pushes every component below a folder. */
export async function pushAll(context: Context, options: PushOptions): Promise<void> {
  const { findMembers, inLinkOrder } = await import('../../loop/members.js');
  const members = await findMembers(context, options);
  const shared = { ...options, name: undefined, isOneOfSeveral: true };
  await inLinkOrder(members, (member) => push(member.context, { ...shared, context: member.folder }));
  const names = members.map(({ name }) => `"${name}"`).join(', ');
  context.emit({ type: 'info', text: `${PUSHED_MARKER}${members.length > 1 ? 's' : ''} ${names}` });
}
