import type { Context } from '../../base/context.js';
import { openComponent } from '../../load/component.js';
import { pushComponent, type PushOptions } from '../../loop/push.js';

export async function push(context: Context, options: PushOptions): Promise<void> {
  await pushComponent(context, await openComponent(context, options), options);
}

/** Pushes every component below a folder. */
export async function pushAll(context: Context, options: PushOptions): Promise<void> {
  const { findMembers, inLinkOrder } = await import('../../loop/members.js');
  const members = await findMembers(context, options);
  await inLinkOrder(members, (member) => push(member.context, { ...options, name: undefined, context: member.folder }));
}
