import { type Context, warn } from '../base/context.js';
import { ObjectSet } from '../kube/object-set.js';
import { describeObject, type KubeObject, refOf } from '../kube/object.js';
import type { Inventory } from '../objects/inventory.js';
import { findLeftovers, prune } from '../objects/remove.js';
import { findDeployed } from './deployed.js';
import { Execution } from './execute.js';
import { uninstallRelease } from './helm.js';
import type { DeployTarget } from './target.js';

/** Deletes what earlier deploys made and this one did not, except for what may hold data. Returns what it deleted. */
export async function pruneDeployment(
  context: Context,
  target: DeployTarget,
  inventory: Inventory,
  { applied, releases }: Execution,
): Promise<KubeObject[]> {
  const { platform } = target;
  const current = applied.map(({ stored }) => stored);
  const found = await findDeployed(target, inventory.content());
  const leftovers = findLeftovers(found, new ObjectSet(platform.namespace, current));

  for (const release of inventory.content().releases.filter((each) => !releases.includes(each))) {
    await uninstallRelease(context, target, release);
    context.emit({ type: 'info', text: `Deleted Helm release "${release}"` });
  }
  await prune(context, { platform, inventory }, { objects: current.map(refOf), releases }, leftovers);
  for (const object of leftovers.kept) {
    warn(context, `${describeObject(object)} is no longer deployed, but may hold data and is kept.`, {
      hint: '`odo deploy delete` deletes it with the rest.',
    });
  }
  return leftovers.stale;
}
