import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Backoff, sleepSync } from './backoff.js';
import { hasCode, messageOf, UserError } from './errors.js';
import { readIfPresent } from './files.js';
import { refuseStateLinkOut } from './links.js';
import { isAlive, isOdoRunning, startTimeOf } from './process.js';

/** Called once, when another process has held the lock for longer than `SILENT_WAIT_MS`. */
export type OnLockWait = (pid: number) => void;

interface LockOptions {
  signal?: AbortSignal;
  onWait?: OnLockWait;
}

/** A process that takes longer than this between two file operations is assumed to have been killed. */
const ABANDONED_MS = 5000;
const SILENT_WAIT_MS = 300;
/** An edit of one file takes milliseconds. After this long, the PID in its lock is taken to be another program's. */
const LONGEST_EDIT_MS = 30_000;

/** The locks that this process holds. Any other lock file with our PID was left by an earlier process. */
const held = new Set<string>();
/** What this process writes into its lock files. */
let signature: string | undefined;

/** Creates the file unless it exists. Its folder must exist. */
export function createExclusively(path: string, content: string): boolean {
  try {
    fs.writeFileSync(path, content, { flag: 'wx' });
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw new UserError(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
  }
}

function isAbandoned(path: string, limitMs = ABANDONED_MS): boolean {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > limitMs;
}

/**
 * Removes a lock file whose owner has exited, if it still has this content. Several processes may find it stale at
 * once, so a guard file stops the slower ones from removing the new lock that the fastest one has taken.
 */
export function removeStale(path: string, content: string): void {
  // An empty file may be a new lock whose content is about to be written.
  if (content === '' && !isAbandoned(path)) return;
  const guard = `${path}.odo-tmp`;
  if (isAbandoned(guard)) fs.rmSync(guard, { force: true });
  if (!createExclusively(guard, '')) return;
  try {
    if ((readIfPresent(path)?.toString() ?? '') === content && (content !== '' || isAbandoned(path))) {
      fs.rmSync(path, { force: true });
    }
  } finally {
    fs.rmSync(guard, { force: true });
  }
}

/** Returns the PID of the running process that holds the lock. A stale lock is removed. */
async function holderOf(path: string): Promise<number | undefined> {
  const content = readIfPresent(path)?.toString() ?? '';
  const [id, startTime] = content.split('\n');
  const pid = Number(id);
  if (pid === process.pid ? held.has(path) : await isOdoRunning(pid, startTime)) return pid;
  if (!held.has(path)) removeStale(path, content);
  return undefined;
}

function release(path: string): void {
  held.delete(path);
  fs.rmSync(path, { force: true });
}

/** Runs `work` while nobody else, in this process or another, holds this lock file. Its folder must exist. */
export async function withLock<T>(path: string, options: LockOptions, work: () => T | Promise<T>): Promise<T> {
  signature ??= `${process.pid}\n${startTimeOf(process.pid) ?? ''}\n`;
  const backoff = new Backoff(5, 100);
  let announceAt = performance.now() + SILENT_WAIT_MS;
  while (!createExclusively(path, signature)) {
    const holder = await holderOf(path);
    if (holder && holder !== process.pid && performance.now() > announceAt) {
      options.onWait?.(holder);
      announceAt = Infinity;
    }
    await backoff.wait(options.signal);
  }
  held.add(path);
  try {
    return await work();
  } finally {
    release(path);
  }
}

/** Beside the file that links lead to. A sync skips names with this ending. Nothing if its folder cannot be made. */
function fileLockPath(file: string): string | undefined {
  refuseStateLinkOut(file);
  try {
    fs.mkdirSync(dirname(file), { recursive: true });
    const target = fs.existsSync(file) ? fs.realpathSync(file) : join(fs.realpathSync(dirname(file)), basename(file));
    return `${target}.lock.odo-tmp`;
  } catch {
    return undefined;
  }
}

/** Returns false if the folder cannot be written to, where no edit can be saved either. */
function acquireFileLock(path: string): boolean {
  const backoff = new Backoff(2, 50);
  for (;;) {
    try {
      if (createExclusively(path, `${process.pid}\n`)) return true;
    } catch {
      return false;
    }
    const content = readIfPresent(path)?.toString() ?? '';
    const pid = Number(content);
    if (pid === process.pid || !isAlive(pid) || isAbandoned(path, LONGEST_EDIT_MS)) removeStale(path, content);
    sleepSync(backoff.next());
  }
}

/**
 * Runs `edit`, which reads a file and writes it back, while no other odo process edits that file. Calls may nest.
 * The file's folder is created if it is missing.
 */
export function withFileLock<T>(file: string, edit: () => T): T {
  const path = fileLockPath(file);
  if (!path || held.has(path) || !acquireFileLock(path)) return edit();
  held.add(path);
  try {
    return edit();
  } finally {
    release(path);
  }
}
