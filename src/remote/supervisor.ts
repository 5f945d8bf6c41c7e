import { compact } from './shell-text.js';
import processTree from './shell/process-tree.sh?text';
import supervisor from './shell/supervisor.sh?text';

/** An emptyDir that every container of the dev pod mounts. */
export const STATE_MOUNT = '/opt/odo';
/** Names a container's own folder in it: `/opt/odo/<container>`. */
export const STATE_VARIABLE = 'ODO_STATE_DIR';

/** What a container that runs commands idles in. Words added to it are a program to start as its child. */
export function idleCommand(): string[] {
  return ['sh', '-c', compact(processTree + supervisor), 'odo'];
}

/** Whether a container of a pod runs the supervisor, of this release or an earlier one. */
export function isSupervised({ command = [], args = [] }: { command?: string[]; args?: string[] }): boolean {
  return [...command, ...args].some((word) => String(word).includes('odo_control='));
}

/** A program that ends a process of the container with all that it started. */
export function stopCommand(pid: number): string[] {
  return ['sh', '-c', `${compact(processTree)}odo_stop_tree ${pid}`];
}
