import { lstatSync } from 'node:fs';
import { basename } from 'node:path';
import type { System } from '../base/system.js';
import { ChangeGatherer } from './change-gatherer.js';
import type { FileIndex } from './file-index.js';
import { FolderWatcher } from './folder-watcher.js';
import { GIT_FOLDER } from './git/location.js';
import { IGNORE_FILES } from './ignore-rules.js';
import { isOwnOutput } from './own-output.js';
import { nameOf, parentOf } from './paths.js';
import { RuleFileWatcher } from './rule-file-watcher.js';
import { FRESH_MS } from './scan.js';
import type { Selection } from './selection.js';

export interface TreeWatchOptions {
  selection: Selection;
  index: () => FileIndex;
  quietMs?: number;
  system?: System;
  /** `take` has paths to return. */
  ready: () => void;
  /** File events are not available, so the tree is polled from now on. */
  polling: (reason: unknown) => void;
}

/** A program that writes through a buffer leaves a multiple of this in the file until its last write. */
const WRITE_BUFFER_BYTES = 4096;
const POLL_MS = 500;
/** A scan takes about a tenth of this for each file, so polling stays a small load on any tree. */
const POLL_MS_PER_FILE = 0.1;

/** Says which paths of a project to look at, and when. */
export class TreeWatch {
  /** To be handed to each scan, which tells it the folders to watch. */
  readonly observer: FolderWatcher;
  private readonly gatherer: ChangeGatherer;
  private readonly ruleFiles = new RuleFileWatcher((files) => this.onRuleFiles(files));
  private readonly due = new Set<string>();
  private readonly timers = new Set<NodeJS.Timeout>();

  constructor(private readonly options: TreeWatchOptions) {
    const { selection, quietMs, ready } = options;
    this.gatherer = new ChangeGatherer({ quietMs, ready, looksUnfinished: (path) => this.looksUnfinished(path) });
    this.observer = new FolderWatcher(
      selection.root,
      {
        changed: (path) => {
          this.gatherer.countEvent();
          if (nameOf(path) === GIT_FOLDER && this.changesRepository(parentOf(path))) this.gatherer.add(parentOf(path));
          if (this.matters(path)) this.gatherer.add(path);
        },
        exhausted: (reason) => {
          options.polling(reason);
          this.poll();
        },
      },
      options.system,
    );
    selection.followRuleFiles((file) => this.ruleFiles.add(file));
  }

  /** The paths to look at now. None in the middle of a burst. */
  take(): string[] {
    if (this.gatherer.isWaiting) return [];
    const paths = [...this.gatherer.take(), ...this.due];
    this.due.clear();
    return paths;
  }

  /** Checks again files that were read so soon after a write that a second write could have the same timestamps. */
  lookAgain(paths: string[]): void {
    if (paths.length > 0) this.later(2 * FRESH_MS, paths);
  }

  close(): void {
    this.observer.close();
    this.ruleFiles.close();
    this.gatherer.close();
    for (const timer of this.timers) clearTimeout(timer);
  }

  private later(milliseconds: number, paths: string[], then?: () => void): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      for (const path of paths) this.due.add(path);
      this.options.ready();
      then?.();
    }, milliseconds);
    this.timers.add(timer);
  }

  private poll(): void {
    this.later(POLL_MS + this.options.index().size * POLL_MS_PER_FILE, [''], () => this.poll());
  }

  /** Git rewrites its index often, and mostly that changes nothing about what is synced. */
  private onRuleFiles(files: string[]): void {
    const isGitsAlone = !files.some((file) => ['.gitignore', 'HEAD'].includes(basename(file)));
    try {
      if (isGitsAlone && !this.options.selection.refreshFromGit()) return;
    } catch {
      // The scan reports what is wrong.
    }
    this.gatherer.add('');
  }

  private changesRepository(folder: string): boolean {
    return this.matters(folder) && this.options.selection.repositoryDiffersAt(folder);
  }

  private matters(path: string): boolean {
    const { selection, index } = this.options;
    if (selection.ownOutput.has(path) && isOwnOutput(`${selection.root}/${path}`)) return false;
    if (path === '' || index().get(path)) return true;
    if (IGNORE_FILES.includes(nameOf(path))) return this.matters(parentOf(path));
    try {
      const [asFile, asFolder] = [selection.includes(path, false), selection.includes(path, true)];
      return asFile === asFolder ? asFile : asFolder === (this.sizeOf(path) === 'folder');
    } catch {
      // The scan reports an ignore file that cannot be read.
      return true;
    }
  }

  private looksUnfinished(path: string): boolean {
    const known = this.options.index().get(path);
    const size = this.sizeOf(path);
    if (typeof size === 'number' && size > 0 && size % WRITE_BUFFER_BYTES === 0) return true;
    return known ? known.kind === 'file' && known.size > 0 && !size : size === 0;
  }

  private sizeOf(path: string): number | 'folder' | undefined {
    try {
      const stats = lstatSync(`${this.options.selection.root}/${path}`, { throwIfNoEntry: false });
      return stats?.isDirectory() ? 'folder' : stats?.size;
    } catch {
      // The scan reports what is wrong with it.
      return undefined;
    }
  }
}
