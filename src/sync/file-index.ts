import { childPath, nameOf, parentOf } from './paths.js';

export type EntryKind = 'file' | 'folder' | 'link';

export interface Entry {
  kind: EntryKind;
  size: number;
  modifiedMs: number;
  /** As in the container. */
  permissions: number;
  /** Of a file's content or a link's target. */
  hash: string;
  /** The file's metadata when it was hashed. Empty if it had been written too recently for its times to be trusted. */
  stamp: string;
}

/** An entry for a path that the container may have, in a state that is not known. It differs from every file. */
export function unknownContent(kind: EntryKind): Entry {
  return { kind, size: -1, modifiedMs: 0, permissions: -1, hash: '', stamp: '' };
}

/** What the container has acknowledged, by the project's paths. */
export class FileIndex {
  /** The container keeps a copy. If the two differ, this index does not describe that container. */
  token = '';
  size = 0;
  private readonly folders = new Map<string, Map<string, Entry>>();

  get(path: string): Entry | undefined {
    return this.folders.get(parentOf(path))?.get(nameOf(path));
  }

  childrenOf(folder: string): ReadonlyMap<string, Entry> | undefined {
    return this.folders.get(folder);
  }

  set(path: string, entry: Entry): void {
    const parent = parentOf(path);
    let siblings = this.folders.get(parent);
    if (!siblings) this.folders.set(parent, (siblings = new Map<string, Entry>()));
    this.size -= siblings.size;
    this.size += siblings.set(nameOf(path), entry).size;
  }

  /** Also forgets everything below it. */
  delete(path: string): void {
    for (const name of this.folders.get(path)?.keys() ?? []) this.delete(childPath(path, name));
    this.folders.delete(path);
    if (this.folders.get(parentOf(path))?.delete(nameOf(path))) this.size--;
  }

  /** Everything below a folder, each folder before its content. */
  *below(folder: string): Generator<[string, Entry]> {
    for (const [name, entry] of this.folders.get(folder) ?? []) {
      const path = childPath(folder, name);
      yield [path, entry];
      if (entry.kind === 'folder') yield* this.below(path);
    }
  }
}
