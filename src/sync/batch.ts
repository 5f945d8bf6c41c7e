import { posix } from 'node:path';
import { Archive } from './archive.js';
import type { ChangeSummary } from './change-summary.js';
import { unknownContent, type Entry, type EntryKind, type FileIndex } from './file-index.js';
import type { Journal } from './journal.js';
import { ancestorsOf, parentOf } from './paths.js';
import type { Candidate, Removal } from './scan.js';
import type { Selection } from './selection.js';

/** What a batch asks of the container, besides unpacking its archive. The paths are the container's. */
export interface BatchLayout {
  /** The folder in which the archive has its files. */
  stage: string;
  /** Deleted with whatever is below them. */
  trees: string[];
  files: string[];
  /** Deleted if empty, in this order. */
  folders: string[];
  /** Every folder on the way to a deleted or edited path, outermost first. */
  parents: string[];
  /** The folders in the archive, by their permissions. */
  folderModes: Map<number, string[]>;
  /** A file that was put together from pieces before this frame, at `location`. */
  large?: { path: string; permissions: number; location: string };
  mountPoints: ReadonlySet<string>;
}

/** The changes of one frame. They are sent under the container's paths and recorded under the project's. */
export class Batch {
  readonly archive: Archive;
  large?: BatchLayout['large'];
  readonly journal: [what: EntryKind | 'gone', path: string][] = [];
  /** Whether it changes the content of files outside volumes, and nothing else. */
  onlyEdits = true;
  private readonly trees: string[] = [];
  private readonly files: string[] = [];
  private readonly folders: string[] = [];
  private readonly folderModes = new Map<number, string[]>();
  private readonly removed: string[] = [];
  /** What an earlier sync put into the container, and the project no longer has. */
  private readonly leftOver: string[] = [];
  private readonly added: [string, Entry][] = [];

  constructor(
    private readonly selection: Selection,
    private readonly index: FileIndex,
    readonly stage: string,
    expectedBytes = 0,
  ) {
    this.archive = new Archive(expectedBytes);
  }

  /** Whether the container has nothing to do. */
  get isEmpty(): boolean {
    return this.archive.length + this.journal.length === 0 && !this.large;
  }

  remove({ path, entry, nowIgnored }: Removal): void {
    this.onlyEdits = false;
    this.removed.push(path);
    // Only what odo sent is deleted from a volume, or from a mapped folder, which may share its place with others.
    const whole = !nowIgnored && !this.selection.pathMap && !this.guards(path);
    if (whole) this.trees.push(path);
    for (const [local, { kind }] of [[path, entry] as const, ...this.index.below(path)].reverse()) {
      const remote = this.selection.remoteOf(local, kind === 'folder');
      if (whole) this.journal.push(['gone', remote]);
      else if (remote) this.removeSent(remote, kind);
    }
  }

  /**
   * Starts a full sync. What the journal has and the project lacks is deleted. What both have enters the index with
   * no content, so that it is still known if the sync is interrupted before it is sent. Those paths are returned.
   */
  reconcile({ paths }: Journal, candidates: readonly Candidate[]): string[] {
    this.onlyEdits = false;
    const kept: string[] = [];
    const replaced = new Set<string>();
    for (const { path, kind } of candidates) {
      const remote = this.selection.remoteOf(path, kind === 'folder');
      const sentAs = paths.get(remote);
      if (sentAs !== kind && this.guards(remote)) continue;
      paths.delete(remote);
      if (sentAs === kind) {
        this.index.set(path, unknownContent(kind));
        if (!ancestorsOf(remote).some((folder) => replaced.has(folder))) kept.push(path);
      } else if (sentAs) {
        this.trees.push(remote);
        replaced.add(remote);
      }
    }
    for (const [remote, kind] of [...paths].sort(([a], [b]) => b.length - a.length)) {
      this.removeSent(remote, kind);
      if (!paths.has(parentOf(remote))) this.leftOver.push(remote);
    }
    return kept;
  }

  add(path: string, entry: Entry, content: Buffer): void {
    const { kind, permissions } = entry;
    const remote = this.admit(path, entry);
    if (!remote) return;
    this.archive.add({ path: `${this.stage}/${remote}`, kind, permissions, content });
    if (kind !== 'folder') return;
    if (!this.folderModes.has(permissions)) this.folderModes.set(permissions, []);
    this.folderModes.get(permissions)?.push(remote);
  }

  /** For a file that the container already has at `location`. A batch takes one. */
  addAssembled(path: string, entry: Entry, location: string): void {
    const remote = this.admit(path, entry);
    this.onlyEdits = false;
    if (remote) this.large = { path: remote, permissions: entry.permissions, location };
  }

  /** What it removes from the same folder with the same ending. The container has these until the batch is sent. */
  removedLike(path: string): string[] {
    const family = (each: string): string => `${parentOf(each)}/${posix.extname(each)}`;
    return this.removed.filter((each) => family(each) === family(path));
  }

  layout(): BatchLayout {
    const { stage, trees, files, folders, folderModes, large } = this;
    const { mountPoints } = this.selection;
    const edited = this.onlyEdits ? this.archive.members.map(({ path }) => path.slice(stage.length + 1)) : [];
    const nearest = new Set([trees, files, folders, edited].flat().map(parentOf));
    nearest.delete('');
    const all = new Set([...nearest].flatMap((folder) => [...ancestorsOf(folder), folder]));
    // On the local platform a mount point is a link, which must not be cleared away.
    const parents = [...all].filter((folder) => !mountPoints.has(folder));
    return { stage, trees, files, folders, parents, folderModes, large, mountPoints: mountPoints.points };
  }

  /** The project's files and links that it adds, changes or deletes. To be asked before `record`. */
  changedFiles(): string[] {
    const removed = this.removed.flatMap((path) => [[path, this.index.get(path)] as const, ...this.index.below(path)]);
    return [...removed, ...this.added].filter(([, entry]) => entry?.kind !== 'folder').map(([path]) => path);
  }

  /** Updates the index. Call it only after the container has acknowledged the batch. */
  record(): void {
    for (const path of this.removed) this.index.delete(path);
    for (const [path, entry] of this.added) this.index.set(path, entry);
  }

  describeTo(summary: ChangeSummary): void {
    for (const path of this.removed) summary.remove(path);
    for (const remote of this.leftOver) summary.remove(remote);
    for (const [path, { kind }] of this.added) summary.write(path, kind);
  }

  /** Returns the path in the container, unless there is nothing to write there. */
  private admit(path: string, entry: Entry): string | undefined {
    const { kind, permissions } = entry;
    const remote = this.selection.remoteOf(path, kind === 'folder');
    this.added.push([path, entry]);
    if (!remote || this.selection.mountPoints.pins(remote)) return undefined;
    const known = this.index.get(path);
    if (known?.kind !== kind) this.journal.push([kind, remote]);
    this.onlyEdits &&=
      kind === 'file' && known?.kind === kind && known.permissions === permissions && !this.guards(remote);
    return remote;
  }

  /** Whether a folder at this path of the container may hold a volume's data. */
  private guards(remote: string): boolean {
    return this.selection.mountPoints.guards(remote);
  }

  private removeSent(remote: string, kind: EntryKind): void {
    if (!this.selection.mountPoints.pins(remote)) (kind === 'folder' ? this.folders : this.files).push(remote);
    this.journal.push(['gone', remote]);
  }
}
