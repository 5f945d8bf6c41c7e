import * as fs from 'node:fs';

// A killed process changes no file, and the system's watches can run out.
const RECHECK_MS = 1000;

/** Takes a look at once, and each time that a file in the folder may have changed, until the signal fires. */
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
