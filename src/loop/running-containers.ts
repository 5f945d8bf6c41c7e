import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { Component } from '../component/component.js';
import { syncBackLists } from '../devfile/file-patterns.js';
import { containersOf, selectCommand } from '../devfile/query.js';
import { devPods } from '../objects/pods.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Context } from '../base/context.js';
import { actionsOf, execsIn } from './actions.js';
import { Containers } from './containers.js';
import { requireConsentToRun } from '../load/consent.js';

/** The containers of a component that has been pushed. Their channels close when the command ends. */
export async function runningContainers(context: Context, target: ConnectedComponent): Promise<Containers> {
  const pods = await devPods(target.platform, target.component);
  if (!pods.some(({ containers }) => containers.some(({ running, restarts }) => running || restarts > 0))) {
    throw new UserError(`Component "${target.component.name}" is not running.`, { hint: 'Run `odo push` first.' });
  }
  await requireConsentToRun(context, target);
  const containers = new Containers(target.platform, pods);
  context.defer(() => containers.close());
  return containers;
}

/** After a command or program has run, fetches the files that `dev.odo.sync-back` names. */
export async function copyFilesBack(
  context: Context,
  target: ConnectedComponent,
  containers: Containers,
): Promise<void> {
  if (syncBackLists(target.component.devfile).length === 0) return;
  await (await import('./sync-back.js')).syncBack(context, target, containers);
}

/** The container that the user named, else that of the run or debug command, else the first. */
export function chooseContainer(component: Component, choice: { container?: string; debug?: boolean }): string {
  const { devfile, settings } = component;
  const names = containersOf(devfile).map(({ name }) => name);
  if (choice.container) {
    if (names.includes(choice.container)) return choice.container;
    throw new UserError(`The devfile has no container "${choice.container}".`, {
      hint: didYouMean(choice.container, names) ?? `Its containers are: ${names.join(', ')}.`,
    });
  }
  const debugs = choice.debug ?? settings.RunMode === 'debug';
  const command = (debugs ? selectCommand(devfile, 'debug') : undefined) ?? selectCommand(devfile, 'run');
  const server = command && execsIn(actionsOf(devfile, command, 'run')).find(({ supervised }) => supervised);
  return server?.exec.component ?? names[0] ?? '';
}
