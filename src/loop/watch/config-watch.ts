import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { isFolder, readIfPresent } from '../../base/files.js';
import { isEditorFile } from '../../sync/editor-files.js';

/** Long enough for an editor to finish a save, as half a devfile is a broken one. */
const QUIET_MS = 50;
const POLL_MS = 500;
/** File times come from a clock that lags by up to one tick. */
const CLOCK_TICK_MS = 10;

function namesIn(folder: string): string[] {
  return fs.readdirSync(folder).filter((name) => !name.startsWith('.') && !isEditorFile(folder, name));
}

/** A folder's content is the names in it. */
function contentOf(path: string): Buffer | undefined {
  return isFolder(path) ? Buffer.from(namesIn(path).sort().join('/')) : readIfPresent(path);
}

const same = (a?: Buffer, b?: Buffer): boolean => (a && b ? a.equals(b) : a === b);

/** The path and its parents, up to the nearest folder that exists. */
function pathsDownTo(path: string): string[] {
  const parent = dirname(path);
  return fs.existsSync(parent) || parent === path ? [parent, path] : [...pathsDownTo(parent), path];
}

/**
 * chokidar lists a watched folder again at every event in it, which would slow each save. So a folder is watched only
 * for a link, or for a file that does not exist yet.
 */
function pathToWatch(file: string): string {
  return fs.existsSync(file) && !fs.lstatSync(file).isSymbolicLink() ? file : pathsDownTo(file)[0]!;
}

/** Watches files and folders that say how a component is made, which need not be among those that are synced. */
export class ConfigWatch {
  private readonly contents = new Map<string, Buffer | undefined>();
  private watcher?: FSWatcher;
  private touched = false;
  private editedWhileLoading = false;
  private timer?: NodeJS.Timeout;

  /** @param loadedAt when reading the files began, if an edit since then counts as a change */
  constructor(
    files: readonly string[],
    private readonly ready: () => void,
    loadedAt = Infinity,
  ) {
    this.add(files);
    this.editedWhileLoading = files.some((file) => {
      // A folder's time also changes when odo makes `.odo` in it.
      if (isFolder(file)) return false;
      const changedAt = fs.existsSync(file) ? fs.statSync(file).ctimeMs : 0;
      return changedAt >= loadedAt - CLOCK_TICK_MS && changedAt <= Date.now() + 1;
    });
  }

  /** Whether a file differs from when `takeChange` was last called. */
  get hasChange(): boolean {
    if (this.editedWhileLoading) return true;
    return this.touched && [...this.contents].some(([file, content]) => !same(contentOf(file), content));
  }

  add(files: readonly string[]): void {
    const added = files.filter((file) => !this.contents.has(file));
    for (const file of added) this.accept(file);
    if (added.length > 0) this.start(false);
  }

  /** The YAML files and templates that are in the watched folders now. */
  folderEntries(): string[] {
    const folders = [...this.contents.keys()].filter(isFolder);
    const paths = folders.flatMap((folder) => namesIn(folder).map((name) => resolve(folder, name)));
    return paths.filter((path) => /\.(ya?ml|json|tpl)$/.test(path));
  }

  takeChange(): boolean {
    let changed = this.editedWhileLoading;
    for (const [file, before] of this.touched ? this.contents : []) {
      this.accept(file);
      changed ||= !same(before, this.contents.get(file));
    }
    this.touched = this.editedWhileLoading = false;
    return changed;
  }

  /** Treats the file's present content as no change. */
  accept(file: string): void {
    this.contents.set(file, contentOf(file));
  }

  close(): void {
    clearTimeout(this.timer);
    // An error that comes after closing must not end the process.
    void this.watcher?.close();
    this.watcher?.on('error', () => undefined);
  }

  private start(usePolling: boolean): void {
    this.close();
    const files = [...this.contents.keys()];
    const linkTargets = files.filter((file) => fs.existsSync(file)).map((file) => fs.realpathSync(file));
    const paths = [...files, ...linkTargets];
    const wanted = new Set(paths.flatMap(pathsDownTo));
    const names = new Set([...wanted].map((path) => basename(path)));
    const watched = paths.map(pathToWatch);
    const hasFolders = paths.some(isFolder);
    let isStale = false;
    const touch = (): void => {
      this.touched = true;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        if (isStale || paths.some((path, index) => pathToWatch(path) !== watched[index])) this.start(usePolling);
        this.ready();
      }, QUIET_MS);
    };
    // An editor's save may replace the file, which the watch then has to follow.
    const notice = (): void => {
      isStale = true;
      touch();
    };
    this.watcher = watch([...new Set(watched)], {
      ignored: (path) => !wanted.has(resolve(path)),
      ignoreInitial: true,
      usePolling,
      interval: POLL_MS,
    })
      .on('all', notice)
      // chokidar drops an event that closely follows another for the same file.
      .on('raw', (_event, path) => void (path && names.has(basename(path)) && notice()))
      // A folder's other entries are ignored, so only a raw event tells of a new one.
      .on('raw', () => void (hasFolders && touch()))
      // A save may have come before the watches were in place.
      .on('ready', touch)
      .on('error', () => (usePolling ? touch() : this.start(true)));
  }
}
