import { findShared, type SharedObjects } from '../apply/shared-objects.js';
import type { Workload } from '../kube/kinds.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import { giveBack } from '../objects/give-back.js';
import { announceKeptClaims, claimsOfDevSets } from '../objects/set-claims.js';
import { findReplaced } from '../objects/replacement.js';
import { isMadeFromWorkload } from '../render/base/record.js';
import { type KubeObject, type Labels, TYPES } from '../kube/object.js';
import { ObjectSet } from '../kube/object-set.js';
import type { Platform } from '../platform/platform.js';
import { holdsUserData, volumeOfClaim } from '../render/claims.js';
import {
  componentSelector,
  labelOf,
  LABELS,
  MANAGED_BY_ODO,
  modeOf,
  type ComponentIdentity,
  type Mode,
} from '../render/labels.js';
import { devTypes, listVisible, mainDeployment } from '../objects/read.js';
import { removeObjects } from '../objects/remove.js';
import { clearDeletions } from '../objects/deleted-volumes.js';
import { describeMark, lastPusherOf } from '../objects/marks.js';
import { divide, ownerAt } from '../objects/ownership.js';
import { forgetIdentity, formerIdentity } from '../objects/pushed-as.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { hasFiles } from '../load/named.js';
import { forgetLastPush } from '../loop/last-push.js';
import { runStopEvent } from '../loop/lifecycle.js';
import { findDevObjects } from './dev-objects.js';
import { warnOfDamagedInventory } from '../objects/annotations.js';

/** What a component has on a platform. */
export interface ComponentRemoval {
  target: ConnectedComponent;
  modes: Mode[];
  dev: KubeObject[];
  /** Dev objects that stay because the deployment, which is not being deleted, uses them. */
  shared?: SharedObjects;
  /** Only the common kinds, for the confirmation prompt. The deploy's inventory lists the rest. */
  deployed: KubeObject[];
  /** The workloads that it has scaled to zero. */
  replaced: Workload[];
}

export interface RemovalOptions {
  wait?: boolean;
  /** Shows the output of the devfile's `preStop` and `postStop` commands. */
  showLog?: boolean;
}

/** A damaged file, perhaps another component's, must not keep anyone from cleaning up. Warns once of each. */
export function skippingDamaged(context: Context, platform: Platform): Platform {
  const reported = new Set<string>();
  platform.skipDamaged?.((path) => {
    if (reported.has(path)) return;
    reported.add(path);
    warn(context, `${path} is damaged.`, {
      hint: 'If that file is still there afterwards, delete it. A container or a volume that it describes may be left.',
    });
  });
  return platform;
}

async function listByLabels(platform: Platform, labels: Labels): Promise<KubeObject[]> {
  const lists = await Promise.all(
    [...devTypes(platform), TYPES.job].map((type) => listVisible(platform, type, labels)),
  );
  return lists.flat().filter(({ metadata }) => !metadata.deletionTimestamp);
}

/** The components that have any object with these labels, also those of which only data is left. */
export async function findIdentities(platform: Platform, labels: Labels): Promise<ComponentIdentity[]> {
  const found = new Map<string, ComponentIdentity>();
  for (const object of await listByLabels(platform, { ...labels, ...MANAGED_BY_ODO })) {
    const [name, app] = [labelOf(object, LABELS.instance), labelOf(object, LABELS.partOf)];
    if (name && app) found.set(`${app}/${name}`, { name, app });
  }
  return [...found].sort(([a], [b]) => a.localeCompare(b)).map(([, identity]) => identity);
}

/** After a rename that is not pushed yet. The command does not name these, so another folder's stay. */
export async function findUnderFormerName(target: ConnectedComponent): Promise<KubeObject[]> {
  const { component, platform } = target;
  const former = hasFiles(component) ? formerIdentity(target) : undefined;
  if (!former) return [];
  const found = (await findDevObjects(platform, former, component)).all();
  return divide(ownerAt(target), found, mainDeployment(found, former)).own;
}

export async function planRemoval(
  context: Context,
  target: ConnectedComponent,
  modes: Mode[],
): Promise<ComponentRemoval> {
  const { component, platform } = target;
  const [current, former, labelled, replaced] = await Promise.all([
    modes.includes('Dev') ? findDevObjects(platform, component, component) : undefined,
    modes.includes('Dev') ? findUnderFormerName(target) : [],
    modes.includes('Deploy') ? listByLabels(platform, componentSelector(component)) : [],
    modes.includes('Dev') ? findReplaced(platform, component) : [],
  ]);
  const formerName = former.some(isMadeFromWorkload) && formerIdentity(target);
  const found = [...(current?.all() ?? []), ...former];
  const shared = modes.includes('Deploy') ? undefined : await findShared(context, target, found, 'Deploy');
  const dev = found.filter((object) => !shared?.objects.includes(object));
  const claims = await claimsOfDevSets(platform, found.find(isMadeFromWorkload), dev);
  return {
    target,
    modes,
    dev: new ObjectSet(platform.namespace, [...dev, ...claims]).all(),
    shared,
    deployed: labelled.filter((object) => modeOf(object) === 'Deploy'),
    replaced: [...replaced, ...(formerName ? await findReplaced(platform, formerName) : [])],
  };
}

export function isEmpty({ dev, deployed, replaced }: ComponentRemoval): boolean {
  return deployed.length + replaced.length === 0 && dev.every(({ metadata }) => metadata.deletionTimestamp);
}

/** Such as `web (with the data of its storage: cache, db)`. */
export function describeRemoval({ target, dev, deployed, replaced }: ComponentRemoval): string {
  const data = [...dev, ...deployed].filter(holdsUserData).map((claim) => volumeOfClaim(claim) ?? claim.metadata.name);
  const pusher = lastPusherOf(mainDeployment(dev, target.component));
  const notes = [
    ...(pusher && pusher.id !== ownerAt(target).mark.id ? [`last pushed by ${describeMark(pusher)}`] : []),
    ...(data.length > 0 ? [`with the data of its storage: ${data.join(', ')}`] : []),
    ...replaced.map((workload) => `giving back ${formatWorkloadRef(workload)}`),
  ];
  return target.component.name + (notes.length > 0 ? ` (${notes.join('; ')})` : '');
}

/** Returns whether there was anything to delete. */
export async function carryOut(
  context: Context,
  removal: ComponentRemoval,
  { wait, showLog }: RemovalOptions,
): Promise<boolean> {
  const { target, modes, dev, replaced } = removal;
  const { component, platform } = target;
  const main = mainDeployment(dev, component);
  const isRunning = main && !main.metadata.deletionTimestamp;

  warnOfDamagedInventory(context, main);
  if (isRunning) await runStopEvent(context, target, 'preStop', { showLog });
  await giveBack(context, platform, replaced, dev);
  await removal.shared?.handOver(context);
  if (dev.length > 0) await step(context, `Deleting ${component.name}`, () => removeObjects(platform, dev, { wait }));
  await announceKeptClaims(context, platform, dev);
  if (isRunning) await runStopEvent(context, target, 'postStop', { showLog });
  if (modes.includes('Dev') && hasFiles(component)) {
    clearDeletions(target);
    forgetIdentity(target);
    forgetLastPush(target);
  }
  if (!modes.includes('Deploy')) return dev.length + replaced.length > 0;
  const { deleteDeployed } = await import('../deploy/delete.js');
  const deployed = await deleteDeployed(context, target, { wait, keepDev: !modes.includes('Dev') });
  return dev.length + deployed.length + replaced.length > 0;
}
