import * as fs from 'node:fs';
import { hasCode } from '../base/errors.js';
import { HOST, toPosixPath } from './host.js';
import { childOf, isWithin } from './paths.js';
import { VANISHED, type FolderObserver } from './scan.js';

export interface WatcherListener {
  /** Something happened at this path; the empty one when it is not known where. */
  changed(path: string): void;
  /** The system gives no more watches, and none is left open. */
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
    private readonly host = HOST,
  ) {}

  enter(folder: string): void {
    if (this.closed || (this.host.watchesTrees && folder !== '')) return;
    this.unvisited?.delete(folder);
    // Always a new watch, as this may be another folder of the same name. The old one goes second, leaving no gap.
    const old = this.watches.get(folder);
    try {
      const watch = fs.watch(`${this.root}/${folder}`, { recursive: this.host.watchesTrees }, (_event, name) =>
        this.listener.changed(childOf(folder, toPosixPath(name ?? '', this.host))),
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
