import * as fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Archive, END_OF_ARCHIVE, paddedSize, type ArchiveItem } from './archive.js';
import { contextPermissionsOf, toPosixPath } from './host.js';

async function* fileBlocks(file: string, size: number): AsyncGenerator<Buffer> {
  let missing = size;
  for await (const piece of size > 0 ? fs.createReadStream(file, { end: size - 1 }) : []) {
    missing -= (piece as Buffer).length;
    yield piece as Buffer;
  }
  if (missing > 0) throw new Error(`${file} shrank while it was being read`);
  yield Buffer.alloc(paddedSize(size) - size);
}

async function* treeBlocks(root: string, paths: Iterable<string>, extra: ArchiveItem[]): AsyncGenerator<Buffer> {
  for (const path of paths) {
    const file = join(root, path);
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    if (!stats || !(stats.isFile() || stats.isDirectory() || stats.isSymbolicLink())) continue;
    const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'link';
    const content = Buffer.from(kind === 'link' ? toPosixPath(fs.readlinkSync(file)) : '');
    const item = { path, kind, permissions: contextPermissionsOf(stats.mode), content } as const;
    yield new Archive().addHeader(item, kind === 'file' ? stats.size : 0, stats.mtimeMs).bytes;
    if (kind === 'file') yield* fileBlocks(file, stats.size);
  }
  for (const item of extra) yield new Archive().add(item).bytes;
  yield END_OF_ARCHIVE;
}

/** Streams a build's context: these paths of a folder (not of what is below them), then of the `extra` items. */
export function packPaths(root: string, paths: Iterable<string>, extra: ArchiveItem[] = []): Readable {
  return Readable.from(treeBlocks(root, paths, extra), { objectMode: false });
}

export type { ArchiveItem };
