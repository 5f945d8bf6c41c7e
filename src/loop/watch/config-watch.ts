import * as fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { readIfPresent } from '../../base/files.js';

/** Long enough for an editor to finish a save, as half a devfile is a broken one. */
const QUIET_MS = 50;
const POLL_MS = 500;

/** Watches the files that a component was loaded from, which need not be among those that are synced. */
export class ConfigWatch {
  private contents: (Buffer | undefined)[];
  private readonly stops: (() => void)[] = [];
  private touched = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly files: readonly string[],
    ready: () => void,
  ) {
    this.contents = files.map(readIfPresent);
    const touch = (): void => {
      this.touched = true;
      clearTimeout(this.timer);
      this.timer = setTimeout(ready, QUIET_MS);
    };
    const targets = files.filter((file) => fs.existsSync(file)).map((file) => fs.realpathSync(file));
    for (const file of new Set([...files, ...targets])) this.stops.push(watchFile(file, touch));
  }

  /** Whether a file differs from when this was last asked. */
  takeChange(): boolean {
    if (!this.touched) return false;
    this.touched = false;
    const before = this.contents;
    this.contents = this.files.map(readIfPresent);
    return this.contents.some((now, n) => (now && before[n] ? !now.equals(before[n]) : now !== before[n]));
  }

  /** Takes a file as it is now for the one that was loaded. */
  accept(file: string): void {
    this.contents = this.files.map((each, n) => (each === file ? readIfPresent(file) : this.contents[n]));
  }

  close(): void {
    clearTimeout(this.timer);
    for (const stop of this.stops) stop();
  }
}

// Through its folder, since an editor's save replaces the file.
function watchFile(file: string, touch: () => void): () => void {
  try {
    const watch = fs.watch(dirname(file), (_event, name) => name === basename(file) && touch()).on('error', touch);
    return () => watch.close();
  } catch {
    fs.watchFile(file, { interval: POLL_MS }, touch);
    return () => fs.unwatchFile(file, touch);
  }
}
