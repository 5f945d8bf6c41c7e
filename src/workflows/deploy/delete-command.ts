import type { Context } from '../../base/context.js';
import { findOwnComponent } from '../../load/own-component.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import { removeDeployment } from '../../deploy/delete.js';
import { openDeployTarget, refuseOtherPlatforms } from '../../deploy/target.js';

/** `odo deploy delete`. Returns the component's name and what was done. */
export async function deleteDeployment(
  context: Context,
  options: ComponentQuery & { wait?: boolean; force?: boolean },
): Promise<{ name: string; message: string }> {
  refuseOtherPlatforms(context);
  const component = (await findOwnComponent(context, options)) ?? (await loadComponent(context, options));
  const target = await openDeployTarget(context, component);
  const deleted = await removeDeployment(context, target, {
    wait: options.wait,
    keepDev: true,
    askForData: !options.force,
  });
  const { name } = component;
  const place = `the project ${target.cluster.namespace}`;
  if (!deleted) return { name, message: 'Nothing was deleted' };
  if (deleted.length === 0) return { name, message: `Nothing of ${name} is deployed in ${place}` };
  return { name, message: `Deleted ${deleted.join(', ')} from ${place}` };
}
