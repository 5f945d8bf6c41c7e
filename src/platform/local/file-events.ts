import * as fs from 'node:fs';

// Poll as well, because a killed process changes no file and the system can run out of file watches.
const RECHECK_MS = 1000;

/**
 * Yields `look()` immediately, and again whenever one of the files or folders may have changed, until the signal is aborted.
 */
export async function* observe<T>(paths: string[], look: () => T, signal?: AbortSignal): AsyncGenerator<T> {
  let changed = true;
  let wake = (): void => {};
  const notice = (): void => {
    changed = true;
    wake();
  };
  const watchers = paths.map((path) => tryToWatch(path, notice));
  const timer = setInterval(notice, watchers.every(Boolean) ? RECHECK_MS : RECHECK_MS / 20);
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
    for (const watcher of watchers) watcher?.close();
    clearInterval(timer);
    signal?.removeEventListener('abort', notice);
  }
}

function tryToWatch(path: string, notice: () => void): fs.FSWatcher | undefined {
  try {
    return fs.watch(path, notice).on('error', notice);
  } catch {
    return undefined;
  }
}
