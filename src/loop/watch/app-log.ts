import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import { eachLine } from '../../base/lines.js';
import { trace } from '../../base/trace.js';
import type { Containers } from '../containers.js';

const REOPEN_MS = 1000;

/**
 * Prints a container's log from now on, until the signal fires. Resolves once nothing more can be missed.
 * @param tailLines how many earlier lines to begin with
 */
export async function streamAppLog(
  { print, signal }: { print: (container: string, line: string) => void; signal: AbortSignal },
  containers: Containers,
  container: string,
  tailLines = 0,
): Promise<void> {
  const open = (from: { tailLines: number } | { since: Date }): Promise<Readable | undefined> =>
    containers.platform.logs(containers.ref(container), { follow: true, signal, ...from }).catch((error) => {
      trace(`the log of ${container} cannot be read: ${messageOf(error)}`);
      return undefined;
    });
  const follow = async (first: Readable | undefined): Promise<never> => {
    let since = new Date();
    for (let log = first; ; log = await open({ since })) {
      if (log) {
        await eachLine(log, (text) => print(container, text));
        since = new Date();
      }
      await delay(REOPEN_MS, undefined, { signal });
    }
  };
  // A time is only the second choice, because a cluster's clock may differ from ours.
  const start = tailLines > 0 || containers.platform.can.tailLogsAtOnce ? { tailLines } : { since: new Date() };
  // Only the signal ends it.
  follow(await open(start)).catch(() => undefined);
}
