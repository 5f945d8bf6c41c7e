import * as fs from 'node:fs';

// Poll as well, because a killed process changes no file and the system can run out of file watches.
const RECHECK_MS = 1000;

/**
 * Yields `look()` immediately, and again whenever a file in the folder may have changed, until the signal is aborted.
 */
export async function* observe<T>(folder: string, look: () => T, signal?: AbortSignal): AsyncGenerator<T> {
  let changed = true;
  let wake = (): void => {};
  const notice = (): void => {
    changed = true;
    wake();
  };
  const watcher = tryToWatch(folder, notice);
  const timer = setInterval(notice, watcher ? RECHECK_MS : RECHECK_MS / 20);
  signal?.addEventListener('abort', notice);
  try {
    while (!signal?.aborted) {
      if (changed) {
        changed = false;
        yield look();
      } else {
        await new Promise<void>((resolve) => (wake = resolve));
      }
    }
  } finally {
    watcher?.close();
    clearInterval(timer);
    signal?.removeEventListener('abort', notice);
  }
}

function tryToWatch(folder: string, notice: () => void): fs.FSWatcher | undefined {
  try {
    return fs.watch(folder, notice).on('error', notice);
  } catch {
    return undefined;
  }
}
