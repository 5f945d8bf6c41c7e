import { childOf, nameOf, parentOf } from './paths.js';

export type EntryKind = 'file' | 'folder' | 'link';

export interface Entry {
  kind: EntryKind;
  size: number;
  modifiedMs: number;
  /** As in the container. */
  permissions: number;
  /** Of a file's content or a link's target. */
  hash: string;
  /** While a file's stamp is this, its content is as hashed. Empty when it was too fresh to tell. */
  stamp: string;
}

/** What the container has acknowledged, by the project's paths. */
export class FileIndex {
  /** Also kept in the container: where the two differ, this index describes some other place. */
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
    for (const name of this.folders.get(path)?.keys() ?? []) this.delete(childOf(path, name));
    this.folders.delete(path);
    if (this.folders.get(parentOf(path))?.delete(nameOf(path))) this.size--;
  }

  /** Everything below a folder, each folder before its content. */
  *below(folder: string): Generator<[string, Entry]> {
    for (const [name, entry] of this.folders.get(folder) ?? []) {
      const path = childOf(folder, name);
      yield [path, entry];
      if (entry.kind === 'folder') yield* this.below(path);
    }
  }
}
