/** An emptyDir that every container of the dev pod mounts. */
export const STATE_MOUNT = '/opt/odo';
/** Names a container's own folder in it: `/opt/odo/<container>`. */
export const STATE_VARIABLE = 'ODO_STATE_DIR';

/** What a container that runs commands idles in. Words added to it are a program to start as its child. */
export function idleCommand(): string[] {
  return ['sh', '-c', 'exec tail -f /dev/null', 'odo']; // not implemented
}
