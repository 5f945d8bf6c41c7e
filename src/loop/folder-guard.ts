import { statSync } from 'node:fs';
import { UserError } from '../base/errors.js';

/** What a `watch` or `dev` works on is gone, so it ends instead of trying again. */
export class GoneError extends UserError {}

/** Notices that a project's folder has left its path. Every file in it would otherwise look deleted. */
export class FolderGuard {
  private readonly inode?: bigint;

  constructor(private readonly folder: string) {
    this.inode = this.currentInode();
  }

  get isInPlace(): boolean {
    return this.inode !== undefined && this.currentInode() === this.inode;
  }

  check(): void {
    if (this.isInPlace) return;
    throw new GoneError(`The folder ${this.folder} has been moved or deleted, so odo stops.`, {
      hint: 'If it was moved, run the command again in its new place.',
    });
  }

  private currentInode(): bigint | undefined {
    try {
      return statSync(this.folder, { bigint: true }).ino;
    } catch {
      return undefined;
    }
  }
}
