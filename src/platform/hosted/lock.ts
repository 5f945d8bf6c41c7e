import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { hasCode } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';

const LONGEST_PAUSE_MS = 200;

/** Makes the file, whole, unless it is there. One whose content `isStale` is replaced. */
export function claimFile(path: string, content: string, isStale: (content: string) => boolean): boolean {
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const earlier = readIfPresent(path)?.toString();
  if (earlier !== undefined && !isStale(earlier)) return false;
  if (earlier !== undefined) fs.rmSync(path, { force: true });
  const draft = `${path}.${process.pid}.odo-tmp`;
  fs.writeFileSync(draft, content);
  try {
    fs.linkSync(draft, path);
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  } finally {
    fs.unlinkSync(draft);
  }
}

function hasEnded(pid: string): boolean {
  try {
    return !(Number(pid) > 0 && process.kill(Number(pid), 0));
  } catch {
    // A process that we may not signal is not the odo of this user.
    return true;
  }
}

/** Does the work while no other odo holds the lock. The lock of an odo that was killed is taken over. */
export async function withLock<T>(path: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let pause = 5; !claimFile(path, String(process.pid), hasEnded); pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    await delay(pause, undefined, { signal });
  }
  try {
    return await work();
  } finally {
    fs.rmSync(path, { force: true });
  }
}
