import * as fs from 'node:fs';
import { hasCode } from '../base/errors.js';
import type { Entry, EntryKind, FileIndex } from './file-index.js';
import { permissionsOf } from './host.js';
import { IGNORE_FILES } from './ignore-rules.js';
import { escapeName } from '../base/escape.js';
import { SYSTEM, type System } from '../base/system.js';
import { isOwnOutput } from './own-output.js';
import { ancestorsOf, childPath, nameOf, parentOf } from './paths.js';
import type { Selection } from './selection.js';
import { unreadable, VANISHED } from './unreadable.js';

/** A path that is new, or that may differ from the index. Only its content can tell. */
export interface Candidate {
  path: string;
  kind: EntryKind;
  size: number;
  mode: number;
  modifiedMs: number;
  stamp: string;
  /** Scans the content of a new folder that a lazy scan has not entered. */
  enter?: () => Candidate[];
}

export interface Removal {
  path: string;
  entry: Entry;
  /** It is still in the project but no longer synced. Only what odo sent is deleted, and a build's output stays. */
  nowIgnored: boolean;
}

export interface Differences {
  removals: Removal[];
  /** Each folder before its content. */
  candidates: Candidate[];
}

/** Is told of each folder before it is listed, so that no change is missed between the scan and the watch. */
export interface FolderObserver {
  enter(folder: string): void;
  /** Runs `walk`, and drops the folders at or below `path` that it does not enter. */
  revisit(path: string, walk: () => void): void;
}

export interface ScanOptions {
  /** Where to look; the empty path is everywhere. A file named here is read whatever its stamp. */
  paths?: Iterable<string>;
  observer?: FolderObserver;
  system?: System;
  /** Leaves new folders for later, so that sending can begin while they are scanned. */
  lazy?: boolean;
}

/** A write within one tick of the file system's clock leaves no trace in the times. Linux ticks every 1 to 10 ms. */
export const FRESH_MS = 50;
/** FAT counts in steps of 2 s, others in whole seconds. */
const COARSE_FRESH_MS = 2100;

export function fileStampOf({ mtimeMs, ctimeMs, ino, size, mode }: fs.Stats, now: number): string {
  const fresh = mtimeMs % 1000 === 0 && ctimeMs % 1000 === 0 ? COARSE_FRESH_MS : FRESH_MS;
  if (Math.abs(now - ctimeMs) < fresh || Math.abs(now - mtimeMs) < fresh) return '';
  // Joined rather than concatenated: V8 keeps the parts of a concatenation, at several times the memory.
  return [Math.round(mtimeMs * 1000), Math.round((ctimeMs - mtimeMs) * 1000), ino, size, mode].join(' ');
}

export function kindOf(stats: fs.Stats | undefined): EntryKind | undefined {
  if (stats?.isFile()) return 'file';
  if (stats?.isDirectory()) return 'folder';
  return stats?.isSymbolicLink() ? 'link' : undefined;
}

class Scanner {
  private found: Differences = { removals: [], candidates: [] };
  private readonly stillFolders = new Map<string, boolean>();
  private readonly named: Set<string>;
  private readonly system: System;

  constructor(
    private readonly selection: Selection,
    private readonly index: FileIndex,
    private readonly options: ScanOptions,
  ) {
    this.named = new Set(options.paths ?? ['']);
    this.system = options.system ?? SYSTEM;
  }

  run(): Differences {
    const starts = new Set([...this.named].map((path) => this.startFor(path)));
    const rulesMayDiffer = [...starts].some((path) => path === '' || this.index.get(path)?.kind !== 'file');
    if (starts.has('')) this.selection.refreshFromGit();
    else if (rulesMayDiffer) this.selection.reloadRules();
    for (const path of starts.has('') ? [''] : starts) {
      if (ancestorsOf(path).some((folder) => starts.has(folder))) continue;
      const walk = (): void => (path ? this.visit(path, this.index.get(path), this.lookUp(path)) : this.walk('', true));
      if (this.options.observer) this.options.observer.revisit(path, walk);
      else walk();
    }
    return this.found;
  }

  /** An event may name a path whose folder has since been replaced: then that folder is what changed. */
  private startFor(named: string): string {
    const path = IGNORE_FILES.includes(nameOf(named)) ? parentOf(named) : named;
    return ancestorsOf(path).find((folder) => !this.isStillFolder(folder)) ?? path;
  }

  private isStillFolder(folder: string): boolean {
    let answer = this.stillFolders.get(folder);
    answer ??= this.index.get(folder)?.kind === 'folder' && kindOf(this.lookUp(folder)) === 'folder';
    this.stillFolders.set(folder, answer);
    return answer;
  }

  private lookUp(path: string): fs.Stats | undefined {
    if (this.system.ignoresCase && !this.list(parentOf(path)).includes(nameOf(path))) return undefined;
    return this.stat(path);
  }

  private visit(path: string, indexed: Entry | undefined, stats: fs.Stats | undefined): void {
    const kind = kindOf(stats);
    const included = kind !== undefined && this.selection.includes(path, kind === 'folder');
    const known = included && indexed?.kind === kind ? indexed : undefined;
    if (indexed && !known) this.found.removals.push({ path, entry: indexed, nowIgnored: indexed.kind === kind });
    if (!included && kind && kind !== 'folder') this.warnIfMountedOver(path);
    if (!included || !stats) return;

    const { size, mode, mtimeMs: modifiedMs } = stats;
    if (kind === 'folder') {
      const same = known?.permissions === permissionsOf(mode, undefined, this.system);
      const enter = this.options.lazy && !known ? () => this.walkLate(path) : undefined;
      if (!same) this.found.candidates.push({ path, kind, size: 0, mode, modifiedMs, stamp: '', enter });
      if (!enter) this.walk(path, known !== undefined);
      return;
    }
    if (isOwnOutput(`${this.selection.root}/${path}`, stats)) return void this.selection.ownOutput.add(path);
    const stamp = fileStampOf(stats, Date.now());
    if (stamp && stamp === known?.stamp && !this.named.has(path)) return;
    this.found.candidates.push({ path, kind, size, mode, modifiedMs, stamp });
  }

  private warnIfMountedOver(path: string): void {
    const { selection } = this;
    if (!selection.mountPoints.pins(selection.remoteOf(path, false)) || !selection.selects(path, false)) return;
    const readOnly = selection.mountPoints.readOnlyAbove(selection.remoteOf(path, false));
    selection.warnOnce(
      readOnly
        ? `The files in ${escapeName(readOnly)} are not synced: the volume there is read-only, or another workload's.`
        : `${escapeName(path)} is not synced: the container has a volume mounted at or below that path.`,
    );
  }

  private walk(folder: string, isIndexed: boolean): void {
    this.options.observer?.enter(folder);
    const names = this.list(folder);
    const indexed = isIndexed ? this.index.childrenOf(folder) : undefined;
    if (indexed) {
      const present = new Set(names);
      for (const [name, entry] of indexed)
        if (!present.has(name)) this.visit(childPath(folder, name), entry, undefined);
    }
    for (const name of names) {
      const path = childPath(folder, name);
      const stats = this.stat(path);
      if (!stats && name.includes('\uFFFD') && this.selection.includes(path, false)) {
        this.selection.warnOnce(`${escapeName(path)} is not synced: its name is not valid UTF-8.`);
      }
      this.visit(path, indexed?.get(name), stats);
    }
  }

  private walkLate(folder: string): Candidate[] {
    this.found = { ...this.found, candidates: [] };
    if (kindOf(this.stat(folder)) === 'folder') this.walk(folder, false);
    return this.found.candidates;
  }

  private list(folder: string): string[] {
    try {
      const names = fs.readdirSync(`${this.selection.root}/${folder}`);
      return this.selection.pathMap?.climbsFrom(folder) ? [...names, '..'] : names;
    } catch (error) {
      // A project that is gone as a whole, like an unplugged disk, must not empty the container.
      if (folder && hasCode(error, ...VANISHED)) return [];
      throw unreadable(folder, error);
    }
  }

  private stat(path: string): fs.Stats | undefined {
    try {
      return fs.lstatSync(`${this.selection.root}/${path}`, { throwIfNoEntry: false });
    } catch (error) {
      if (hasCode(error, ...VANISHED)) return undefined;
      throw unreadable(path, error);
    }
  }
}

/** Compares the project with the index by file metadata alone. An ignored folder is never entered. */
export function scan(selection: Selection, index: FileIndex, options: ScanOptions = {}): Differences {
  return new Scanner(selection, index, options).run();
}
