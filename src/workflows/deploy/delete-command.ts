import type { Context } from '../../base/context.js';
import { findOwnComponent } from '../../load/own-component.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import { removeDeployment } from '../../deploy/delete.js';
import { openDeployTarget, refuseOtherPlatforms } from '../../deploy/target.js';

/** `odo deploy delete`. `deleted` is absent if the user declined. */
export async function deleteDeployment(
  context: Context,
  options: ComponentQuery & { wait?: boolean; force?: boolean },
): Promise<{ name: string; namespace: string; deleted?: string[] }> {
  refuseOtherPlatforms(context);
  const component = (await findOwnComponent(context, options)) ?? (await loadComponent(context, options));
  const target = await openDeployTarget(context, component);
  const deleted = await removeDeployment(context, target, {
    wait: options.wait,
    keepDev: true,
    askForData: !options.force,
  });
  return { name: component.name, namespace: target.cluster.namespace, deleted };
}
