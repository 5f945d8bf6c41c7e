import { Archive } from './archive.js';
import type { ChangeSummary } from './change-summary.js';
import { unknownContent, type Entry, type EntryKind, type FileIndex } from './file-index.js';
import type { Journal } from './journal.js';
import { ancestorsOf, parentOf } from './paths.js';
import type { Candidate, Removal } from './scan.js';
import type { Selection } from './selection.js';

/** The changes of one frame. They are sent under the container's paths and recorded under the project's. */
export class Batch {
  readonly trees: string[] = [];
  readonly files: string[] = [];
  readonly folders: string[] = [];
  readonly archive: Archive;
  /** A file whose content was uploaded in pieces before this frame. */
  large?: { path: string; permissions: number };
  readonly journal: [what: EntryKind | 'gone', path: string][] = [];
  /** Whether it changes the content of files, and nothing else. */
  onlyEdits = true;
  private readonly removed: string[] = [];
  /** What an earlier sync put into the container, and the project no longer has. */
  private readonly leftOver: string[] = [];
  private readonly added: [string, Entry][] = [];

  constructor(
    private readonly selection: Selection,
    private readonly index: FileIndex,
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
   * no content, so that it is still known if the sync is interrupted before it is sent.
   */
  reconcile({ paths }: Journal, candidates: readonly Candidate[]): void {
    this.onlyEdits = false;
    for (const { path, kind } of candidates) {
      const remote = this.selection.remoteOf(path, kind === 'folder');
      const sentAs = paths.get(remote);
      if (sentAs !== kind && this.guards(remote)) continue;
      paths.delete(remote);
      if (sentAs === kind) this.index.set(path, unknownContent(kind));
      else if (sentAs) this.trees.push(remote);
    }
    for (const [remote, kind] of [...paths].sort(([a], [b]) => b.length - a.length)) {
      this.removeSent(remote, kind);
      if (!paths.has(parentOf(remote))) this.leftOver.push(remote);
    }
  }

  /** @param content absent for a large file */
  add(path: string, entry: Entry, content?: Buffer): void {
    const { kind, permissions } = entry;
    const remote = this.selection.remoteOf(path, kind === 'folder');
    this.added.push([path, entry]);
    if (!remote || this.selection.mountPoints.pins(remote)) return;
    const known = this.index.get(path);
    if (known?.kind !== kind) this.journal.push([kind, remote]);
    this.onlyEdits &&= kind === 'file' && known?.kind === kind && known.permissions === permissions && !!content;
    if (content) this.archive.add({ path: remote, kind, permissions, content });
    else this.large = { path: remote, permissions };
  }

  /** Whether a folder at this path of the container may hold a volume's data. */
  guards(remote: string): boolean {
    return this.selection.mountPoints.guards(remote);
  }

  /** Every folder that is written to or deleted from, outermost first. */
  parents(): string[] {
    const others = [this.trees, this.files, this.folders, this.large?.path ?? []].flat();
    const nearest = new Set(others.map(parentOf));
    for (const { path, kind } of this.archive.members) nearest.add(kind === 'folder' ? path : parentOf(path));
    nearest.delete('');
    const all = new Set([...nearest].flatMap((folder) => [...ancestorsOf(folder), folder]));
    // On the local platform a mount point is a link, which must not be cleared away.
    return [...all].filter((folder) => !this.selection.mountPoints.has(folder));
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

  private removeSent(remote: string, kind: EntryKind): void {
    if (!this.selection.mountPoints.pins(remote)) (kind === 'folder' ? this.folders : this.files).push(remote);
    this.journal.push(['gone', remote]);
  }
}
