import * as fs from 'node:fs';
import { basename, dirname } from 'node:path';

/** Git writes several of its files for one command. */
const QUIET_MS = 20;
const POLL_MS = 1000;

/** Watches single files that decide what is synced, such as git's index. They need not exist yet. */
export class RuleFileWatcher {
  private readonly stops = new Map<string, () => void>();
  private readonly changed = new Set<string>();
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly listener: (files: string[]) => void) {}

  add(file: string): void {
    if (this.closed) return;
    const old = this.stops.get(file);
    const places = new Set([file, realPathOf(file)]);
    const stops = [...places].map((place) => watchPlace(place, () => this.touch(file)));
    this.stops.set(file, () => stops.forEach((stop) => stop()));
    old?.();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    for (const stop of this.stops.values()) stop();
  }

  private touch(file: string): void {
    this.changed.add(file);
    this.timer ??= setTimeout(() => {
      const files = [...this.changed];
      this.changed.clear();
      this.timer = undefined;
      // A folder on the way to the file may have been created or replaced.
      for (const each of files) this.add(each);
      this.listener(files);
    }, QUIET_MS);
  }
}

function realPathOf(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    return file;
  }
}

/** Watches the nearest folder that exists, since git and editors replace a file when they write it. */
function watchPlace(file: string, touch: () => void): () => void {
  let entry = file;
  while (!fs.existsSync(dirname(entry)) && entry !== dirname(entry)) entry = dirname(entry);
  const folder = dirname(entry);
  try {
    const watch = fs.watch(folder, (_event, name) => {
      // The deletion of the watched folder is reported under its own name.
      if (!name || name === basename(entry) || name === basename(folder)) touch();
    });
    watch.on('error', touch);
    return () => watch.close();
  } catch {
    // Node also calls this once for a file that is absent.
    const onPoll = (now: fs.Stats, before: fs.Stats): unknown => now.ctimeMs !== before.ctimeMs && touch();
    fs.watchFile(file, { interval: POLL_MS }, onPoll);
    return () => fs.unwatchFile(file, onPoll);
  }
}
