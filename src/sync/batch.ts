import type { Entry, EntryKind, FileIndex } from './file-index.js';
import type { Journal } from './journal.js';
import { ancestorsOf } from './paths.js';
import type { Candidate, Removal } from './scan.js';
import type { Selection } from './selection.js';
import type { ArchiveItem } from './tar.js';

const HEADER_BYTES = 512;

/** The changes of one frame: by the container's paths to be sent, and by the project's to be recorded. */
export class Batch {
  readonly trees: string[] = [];
  readonly files: string[] = [];
  readonly folders: string[] = [];
  readonly items: ArchiveItem[] = [];
  /** A file whose content has gone ahead in pieces. */
  large?: ArchiveItem;
  readonly journal: [what: EntryKind | 'gone', path: string][] = [];
  bytes = 0;
  private readonly removed: string[] = [];
  private readonly added: [string, Entry][] = [];

  constructor(
    private readonly selection: Selection,
    private readonly index: FileIndex,
  ) {}

  /** Whether the container has nothing to do. */
  get isEmpty(): boolean {
    return this.items.length + this.journal.length === 0 && !this.large;
  }

  remove({ path, entry, nowIgnored }: Removal): void {
    this.removed.push(path);
    // Mapped folders may share their place with others, so there too only what we sent is deleted.
    const whole = !nowIgnored && !this.selection.pathMap;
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
    for (const { path, kind } of candidates) {
      const remote = this.selection.remoteOf(path, kind === 'folder');
      const sentAs = paths.get(remote);
      paths.delete(remote);
      if (sentAs === kind)
        this.index.set(path, { kind, size: -1, modifiedMs: 0, permissions: -1, hash: '', stamp: '' });
      else if (sentAs) this.trees.push(remote);
    }
    for (const [remote, kind] of [...paths].sort(([a], [b]) => b.length - a.length)) this.removeSent(remote, kind);
  }

  /** @param content absent for a large file */
  add(path: string, entry: Entry, content?: Buffer): void {
    const { kind, permissions } = entry;
    const remote = this.selection.remoteOf(path, kind === 'folder');
    this.added.push([path, entry]);
    if (!remote) return;
    if (this.index.get(path)?.kind !== kind) this.journal.push([kind, remote]);
    const item = { path: remote, kind, permissions, content: content ?? Buffer.alloc(0) };
    if (content) this.items.push(item);
    else this.large = item;
    this.bytes += item.content.length + HEADER_BYTES;
  }

  /** Every folder that is written to or deleted from, outermost first. */
  parents(): string[] {
    const parents = new Set<string>();
    const written = this.large ? [...this.items, this.large] : this.items;
    const paths = written.map(({ path, kind }) => (kind === 'folder' ? `${path}/` : path));
    for (const path of [this.trees, this.files, this.folders, paths].flat()) {
      for (const folder of ancestorsOf(path)) parents.add(folder);
    }
    return [...parents];
  }

  /** Only once the container has acknowledged. */
  record(): void {
    for (const path of this.removed) this.index.delete(path);
    for (const [path, entry] of this.added) this.index.set(path, entry);
  }

  private removeSent(remote: string, kind: EntryKind): void {
    (kind === 'folder' ? this.folders : this.files).push(remote);
    this.journal.push(['gone', remote]);
  }
}
