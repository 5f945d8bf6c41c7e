import { UserError } from '../../base/errors.js';
import { reservePort } from './host-ports.js';
import type { PodRecord, Store } from './store.js';

/** Reserves a container's `hostPort`. There is no fallback to another port. */
export async function reserveChosenPort(store: Store, pod: PodRecord, port: number): Promise<number> {
  if (await reservePort(store, pod, port)) return port;
  throw new UserError(`Port ${port} of this machine is taken, or you have no permission to use it.`, {
    hint: 'Stop the program that uses it, or choose another port with `odo url create NAME --exposed-port PORT --force`.',
  });
}
