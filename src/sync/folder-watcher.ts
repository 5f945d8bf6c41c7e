import * as fs from 'node:fs';
import { hasCode } from '../base/errors.js';
import { SYSTEM } from '../base/system.js';
import { toPosixPath } from './host.js';
import { childPath, isAbove, isWithin, parentOf } from './paths.js';
import type { FolderObserver } from './scan.js';
import { VANISHED } from './unreadable.js';

export interface WatcherListener {
  /** Something happened at this path. It is empty if the system did not say where. */
  changed(path: string): void;
  /** The system's limit on watches is reached. All watches have been closed. */
  exhausted(error: unknown): void;
}

/** One watch for each folder that a scan enters, so an ignored folder costs nothing. Keeps nothing per file. */
export class FolderWatcher implements FolderObserver {
  private readonly watches = new Map<string, fs.FSWatcher>();
  private unvisited?: Set<string>;
  private closed = false;

  constructor(
    private readonly root: string,
    private readonly listener: WatcherListener,
    private readonly system = SYSTEM,
  ) {}

  enter(folder: string): void {
    // A recursive watch starts at the project, and at each folder outside it that a push path leads to.
    const recursive = this.system.watchesTrees && !isAbove(folder);
    if (this.closed || (recursive && folder !== '' && !isAbove(parentOf(folder)))) return;
    this.unvisited?.delete(folder);
    // The folder may have been replaced, so it gets a new watch. The old one is closed afterwards, to miss no event.
    const old = this.watches.get(folder);
    try {
      const watch = fs.watch(`${this.root}/${folder}`, { recursive }, (_event, name) =>
        this.listener.changed(childPath(folder, toPosixPath(name ?? '', this.system))),
      );
      watch.on('error', () => this.listener.changed(folder));
      this.watches.set(folder, watch);
      old?.close();
    } catch (error) {
      // The scan reports a folder that cannot be read.
      if (hasCode(error, ...VANISHED, 'EACCES')) return;
      this.close();
      this.listener.exhausted(error);
    }
  }

  revisit(path: string, walk: () => void): void {
    if (!this.watches.has(path)) return walk();
    const unvisited = (this.unvisited = new Set([...this.watches.keys()].filter((folder) => isWithin(folder, path))));
    walk();
    for (const folder of unvisited) {
      this.watches.get(folder)?.close();
      this.watches.delete(folder);
    }
  }

  close(): void {
    this.closed = true;
    for (const watch of this.watches.values()) watch.close();
    this.watches.clear();
  }
}
