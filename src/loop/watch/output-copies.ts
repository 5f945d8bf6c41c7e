import { closeSync, fstatSync, constants, openSync, readSync } from 'node:fs';
import { warn, type Context } from '../../base/context.js';
import { escapeName } from '../../base/escape.js';
import { addOwnOutput } from '../../sync/own-output.js';
import { SYNC_LABEL } from '../files/transfer.js';

/** How often a file must grow by a sync's own line. Someone who types those words does not get that far. */
const ECHOES = 3;
const MAX_FILES = 16;
const MAX_READ_BYTES = 2 ** 20;

/** The size of a file, and what it holds from `offset` on. With no offset, nothing is read. */
function readFrom(file: string, offset = Infinity): { size: number; added: Buffer } | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    const { size } = fstatSync(fd);
    const added = Buffer.alloc(Math.max(0, Math.min(size - offset, MAX_READ_BYTES)));
    if (added.length > 0) readSync(fd, added, 0, added.length, offset);
    return { size, added };
  } catch {
    // It is gone, or is no plain file.
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** Finds a file of the project that gets odo's output through a pipe, as with `odo dev | tee dev.log`. */
export class OutputCopies {
  /** The files that the last sync changed. */
  private suspects = new Map<string, { size: number; echoes: number }>();

  constructor(
    private readonly context: Context,
    private readonly root: string,
  ) {}

  /** Call it after a sync, with the files that it changed. */
  examine(paths: readonly string[]): void {
    if (paths.length === 0 || paths.length > MAX_FILES) return;
    const earlier = this.suspects;
    this.suspects = new Map();
    for (const path of paths) {
      const before = earlier.get(path);
      const now = readFrom(`${this.root}/${path}`, before?.size);
      if (!now) continue;
      const echoes = (before?.echoes ?? 0) + Number(now.added.includes(SYNC_LABEL));
      if (echoes < ECHOES) this.suspects.set(path, { size: now.size, echoes });
      else this.leaveOut(path);
    }
  }

  private leaveOut(path: string): void {
    addOwnOutput(`${this.root}/${path}`);
    warn(this.context, `${escapeName(path)} changes after every sync, because odo's output is written to it.`, {
      hint: 'It is not synced for the rest of this session. Ignore it in .gitignore or .odoignore, or write it elsewhere.',
    });
  }
}
