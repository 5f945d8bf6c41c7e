import type { EntryKind } from './file-index.js';
import { briefList } from './names.js';

/** Says in a few words what one sync changed. */
export class ChangeSummary {
  private readonly files: string[] = [];
  private readonly folders: string[] = [];
  private readonly removed: string[] = [];

  write(path: string, kind: EntryKind): void {
    if (kind === 'folder') this.folders.push(`${path}/`);
    else this.files.push(path);
  }

  remove(path: string): void {
    this.removed.push(path);
  }

  /** Folders are named only when no file was written, as they mostly come with their files. */
  toString(): string {
    const written = briefList(this.files.length > 0 ? this.files : this.folders);
    const removed = this.removed.length > 0 ? `removed ${briefList(this.removed)}` : '';
    return [written, removed].filter(Boolean).join('; ');
  }
}
