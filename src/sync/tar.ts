import * as fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { encode, encodePax, type Header } from 'tar-stream/headers';
import type { EntryKind } from './file-index.js';
import { permissionsOf, toPosixPath } from './host.js';

export interface ArchiveItem {
  path: string;
  kind: EntryKind;
  permissions: number;
  /** A link's is its target. */
  content: Buffer;
}

const BLOCK = 512;
const ZEROS = Buffer.alloc(2 * BLOCK);
const TYPES = { file: 'file', folder: 'directory', link: 'symlink' } as const;

const paddingAfter = (size: number): Buffer => ZEROS.subarray(0, (BLOCK - (size % BLOCK)) % BLOCK);

// The library's header encoder is used without its streams, which cost more per small file than reading it does.
function headerBlocks({ path, kind, permissions, content }: ArchiveItem, size: number, mtime: Date): Buffer[] {
  const linkname = kind === 'link' ? content.toString() : undefined;
  const header: Header = { name: path, type: TYPES[kind], mode: permissions, size, linkname, mtime, uid: 0, gid: 0 };
  const plain = encode(header);
  if (plain) return [plain];
  const extension = encodePax(header);
  const standIn = { ...header, name: 'PaxHeader', linkname: linkname && 'PaxHeader' };
  const announcement = encode({ ...standIn, type: 'pax-header', size: extension.length });
  return [announcement, extension, paddingAfter(extension.length), encode(standIn)].filter((block) => block !== null);
}

/** An archive of items that are in memory already. */
export function packItems(items: readonly ArchiveItem[]): Buffer {
  const now = new Date();
  const blocks: Buffer[] = [];
  for (const item of items) {
    const size = item.kind === 'file' ? item.content.length : 0;
    blocks.push(...headerBlocks(item, size, now));
    if (size > 0) blocks.push(item.content, paddingAfter(size));
  }
  blocks.push(ZEROS);
  return Buffer.concat(blocks);
}

async function* fileBlocks(file: string, size: number): AsyncGenerator<Buffer> {
  let missing = size;
  for await (const piece of size > 0 ? fs.createReadStream(file, { end: size - 1 }) : []) {
    missing -= (piece as Buffer).length;
    yield piece as Buffer;
  }
  if (missing > 0) throw new Error(`${file} shrank while it was being read`);
  yield paddingAfter(size);
}

async function* treeBlocks(root: string, paths: Iterable<string>, extra: ArchiveItem[]): AsyncGenerator<Buffer> {
  for (const path of paths) {
    const file = join(root, path);
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    if (!stats || !(stats.isFile() || stats.isDirectory() || stats.isSymbolicLink())) continue;
    const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'link';
    const content = Buffer.from(kind === 'link' ? toPosixPath(fs.readlinkSync(file)) : '');
    const item = { path, kind, permissions: permissionsOf(stats.mode, undefined), content } as const;
    yield* headerBlocks(item, kind === 'file' ? stats.size : 0, stats.mtime);
    if (kind === 'file') yield* fileBlocks(file, stats.size);
  }
  yield packItems(extra);
}

/** Streams an archive of these paths of a folder (not of what is below them), then of the `extra` items. */
export function packPaths(root: string, paths: Iterable<string>, extra: ArchiveItem[] = []): Readable {
  return Readable.from(treeBlocks(root, paths, extra), { objectMode: false });
}
