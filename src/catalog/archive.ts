import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { checkLinks, containedPath, type FileEntry, type Files } from './files.js';
import { isGitFolderName } from '../base/links.js';

const MAX_UNPACKED_BYTES = 512 * 2 ** 20;
const MAX_ENTRIES = 100_000;
const TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

function tooLarge(origin: string): UserError {
  return new UserError(`${origin} unpacks to more than ${MAX_ENTRIES} files or ${MAX_UNPACKED_BYTES / 2 ** 20} MiB.`, {
    hint: 'Nothing was written. Unpack it yourself if that is expected.',
  });
}

async function unpack(origin: string, entries: AsyncIterable<[string, FileEntry]>): Promise<Files> {
  const files: Files = new Map();
  try {
    for await (const [name, entry] of entries) {
      const path = containedPath(name, origin);
      // A planted `.git` would run the archive's hooks at the user's next git command.
      if (path !== '.' && !path.split('/').some(isGitFolderName) && !/^__MACOSX\//i.test(path)) files.set(path, entry);
      if (files.size > MAX_ENTRIES) throw tooLarge(origin);
    }
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (hasCode(error, 'ERR_BUFFER_TOO_LARGE')) throw tooLarge(origin);
    throw new UserError(`Cannot unpack ${origin}: ${messageOf(error)}`, {
      hint: 'Nothing was written. Check that the address gives an archive, not a web page.',
      cause: error,
    });
  }
  return checkLinks(files, origin);
}

async function* zipEntries(bytes: Buffer, origin: string): AsyncIterable<[string, FileEntry]> {
  const { fromBufferPromise } = await import('yauzl');
  // Names are read as UTF-8 whatever the flag says: most zip programs write them so and leave it unset.
  const zip = await fromBufferPromise(bytes, { decodeStrings: false });
  let size = 0;
  for await (const entry of zip.eachEntry()) {
    const name = entry.fileNameRaw.toString();
    size += entry.uncompressedSize;
    if (size > MAX_UNPACKED_BYTES) throw tooLarge(origin);
    if (/[\\/]$/.test(name)) continue;
    const content = await buffer(await zip.openReadStreamPromise(entry));
    const mode = entry.externalFileAttributes >>> 16;
    const isLink = (mode & TYPE_BITS) === SYMBOLIC_LINK;
    yield [name, isLink ? { link: content.toString() } : { bytes: content, executable: !!(mode & 0o100) }];
  }
}

async function* tarEntries(bytes: Buffer): AsyncIterable<[string, FileEntry]> {
  const tar = (await import('tar-stream')).extract();
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  tar.end(isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES }) : bytes);
  for await (const entry of tar) {
    const { name, type, mode = 0, linkname } = entry.header;
    const content = await buffer(entry);
    if (type === 'file') yield [name, { bytes: content, executable: !!(mode & 0o100) }];
    if (type === 'symlink') yield [name, { link: linkname ?? '' }];
  }
}

export function unzip(bytes: Buffer, origin: string): Promise<Files> {
  return unpack(origin, zipEntries(bytes, origin));
}

/** Gzipped or not: a registry's `archive.tar` is, despite its name. */
export function untar(bytes: Buffer, origin: string): Promise<Files> {
  return unpack(origin, tarEntries(bytes));
}

/** Gzipped, and the same bytes for the same files. */
export async function tar(files: Files): Promise<Buffer> {
  const pack = (await import('tar-stream')).pack();
  for (const [name, entry] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const header = { name, mtime: new Date(0) };
    if (entry.bytes) pack.entry({ ...header, mode: entry.executable ? 0o755 : 0o644 }, entry.bytes);
    else pack.entry({ ...header, type: 'symlink', linkname: entry.link });
  }
  pack.finalize();
  return gzipSync(await buffer(pack));
}
