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

/** A program that ends a process of the container with all that it started. */
export function stopCommand(pid: number): string[] {
  return ['sh', '-c', `${compact(processTree)}odo_stop_tree ${pid}`];
}
