import * as fs from 'node:fs';
import { uptime } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { hasCode, messageOf, UserError } from './errors.js';
import { readIfPresent } from './files.js';
import { isAlive } from './process.js';

const RETRY_MS = 50;
/** The time that a holder may take between making the file and writing its id into it. */
const UNSIGNED_MS = 5000;

function tryTake(path: string): boolean {
  try {
    fs.writeFileSync(path, `${process.pid}\n`, { flag: 'wx' });
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    if (!hasCode(error, 'ENOENT')) throw new UserError(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
    fs.mkdirSync(dirname(path), { recursive: true });
    return false;
  }
}

/** The live process that holds the lock. A lock that outlived its holder is removed. */
function holderOf(path: string): number | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const age = Date.now() - stats.mtimeMs;
  const pid = Number(readIfPresent(path)?.toString());
  if (pid > 0 ? pid !== process.pid && isAlive(pid) && age < uptime() * 1000 : age < UNSIGNED_MS) return pid;
  fs.rmSync(path, { force: true });
  return undefined;
}

/** Runs `work` while no other process does under this lock file. */
export async function withLock<T>(
  path: string,
  { signal, onWait }: { signal: AbortSignal; onWait: (pid: number) => void },
  work: () => Promise<T>,
): Promise<T> {
  for (let told = false; !tryTake(path);) {
    const holder = holderOf(path);
    if (holder === undefined) continue;
    if (!told && holder > 0) onWait(holder);
    told ||= holder > 0;
    await delay(RETRY_MS, undefined, { signal });
  }
  try {
    return await work();
  } finally {
    fs.rmSync(path, { force: true });
  }
}
