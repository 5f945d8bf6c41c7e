import { confirm } from '../../base/confirm.js';
import { type Context, step, warn } from '../../base/context.js';
import { savedLinks } from '../../services/links/links.js';
import { devDeployment } from '../../services/links/pushed.js';
import type { ComponentQuery } from '../../load/component.js';
import { pushAgain } from '../../loop/push-again.js';
import { findInstance, fullName, leadsTo } from '../../services/instances.js';
import { componentsUsing } from '../../services/status.js';
import { removeManifests } from '../../services/save.js';
import { openScope } from '../../services/scope.js';
import { removeInstance } from '../../services/remove.js';

/** The name of the service, or nothing if the user declined. */
export async function deleteService(
  context: Context,
  options: ComponentQuery & { force?: boolean },
  word: string,
): Promise<string | undefined> {
  const scope = await openScope(context, options);
  const { component, platform } = scope;
  const instance = await findInstance(context, scope, word);
  const name = fullName(instance);
  if (!(await confirm(context, `Delete service ${name} and its data?`, options.force))) return undefined;

  const users = (await componentsUsing(scope, instance)).filter((user) => user !== component?.name);
  const links = component ? savedLinks(component).filter(({ binding }) => leadsTo(binding, instance)) : [];
  // Edit the devfile first. If the edit failed after the deletion, the next push would recreate the service, empty.
  if (component) removeManifests(context, component, [...links, ...(instance.saved ? [instance.saved] : [])]);
  if (instance.stored) await step(context, `Deleting service ${name}`, () => removeInstance(scope, instance));
  for (const user of users) {
    warn(context, `Component "${user}" is still linked to ${name}.`, {
      hint: `Run \`odo unlink ${instance.name}\` in its folder.`,
    });
  }
  if (component && links.length > 0 && (await devDeployment(platform, component))) await pushAgain(context, component);
  return name;
}
