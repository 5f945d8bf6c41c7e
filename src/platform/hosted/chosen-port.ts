import { UserError } from '../../base/errors.js';
import { reservePort } from './host-ports.js';
import type { PodRecord, Store } from './store.js';

/** For a container's `hostPort`, which no other port may replace. */
export async function reserveChosenPort(store: Store, pod: PodRecord, port: number): Promise<number> {
  if (await reservePort(store, pod, port)) return port;
  throw new UserError(`Port ${port} of this machine is taken, or not yours to use.`, {
    hint: 'Stop what uses it, or choose another with `odo url create NAME --exposed-port PORT --force`.',
  });
}
