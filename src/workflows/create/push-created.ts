import type { Context } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { awaitServing } from '../../inspect/await-serving.js';
import { memberOf } from '../../load/members.js';
import { pushAgain } from '../../loop/push-again.js';
import { inStartOrder } from '../../loop/start-order.js';

/** `--now`. Several components are pushed as by `odo push --all`. */
export async function pushCreated(context: Context, components: Component[]): Promise<void> {
  if (components.length === 1) return pushAgain(context, components[0]!);
  const members = components.map((component) => memberOf(context, component));
  await inStartOrder(context, members, async (start) => {
    await pushAgain(start.member.context, start.member.component);
    await awaitServing(start, { awaitsFix: false });
  });
}
