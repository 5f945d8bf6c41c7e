import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { renameFile } from '../base/files.js';
import { createLink, refuseLinkOut, refuseStateLinkOut } from '../base/links.js';

export type FileEntry = { bytes: Buffer; executable?: boolean; link?: never } | { link: string; bytes?: never };

/** A small tree in memory, by relative paths with forward slashes. */
export type Files = Map<string, FileEntry>;

/** Normalises a path, and throws if it leads out of its folder. `origin` names where it was found. */
export function containedPath(path: string, origin: string): string {
  const plain = posix.normalize(path.replaceAll('\\', '/')).replace(/(.)\/$/, '$1');
  if (!/^(\/|[A-Za-z]:|\.\.(\/|$))/.test(plain) && !plain.includes('\0')) return plain;
  throw new UserError(`${origin} has the path ${JSON.stringify(path)}, which leads out of its folder.`, {
    hint: 'Nothing was written. Paths must be relative, and stay inside.',
  });
}

function parentsOf(path: string): string[] {
  const parts = path.split('/');
  return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'));
}

/** Refuses a tree in which a link leads outside, or through which another entry would be written. */
export function checkLinks(files: Files, origin: string): Files {
  for (const [path, { link }] of files) {
    const blocked = parentsOf(path).find((parent) => files.has(parent));
    // After a name, which may itself be a link, `..` can end up anywhere.
    const climbsAfterName = link !== undefined && /(^|\/)(?!\.\.?\/)[^/]+\/(.*\/)?\.\.(\/|$)/.test(link);
    if (blocked || climbsAfterName) {
      throw new UserError(`${origin} has the entry "${path}", which may lead out of its folder through a link.`, {
        hint: 'Nothing was written. A link must point directly at a path inside the folder.',
      });
    }
    if (link !== undefined)
      containedPath(posix.isAbsolute(link) ? link : posix.join(posix.dirname(path), link), origin);
  }
  return files;
}

/** Everything under a folder but `.git`. */
export function readFolder(folder: string, prefix = '', files: Files = new Map()): Files {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const name = prefix + entry.name;
    if (entry.name === '.git') continue;
    if (entry.isDirectory()) readFolder(path, `${name}/`, files);
    if (entry.isSymbolicLink()) files.set(name, { link: fs.readlinkSync(path) });
    if (entry.isFile())
      files.set(name, { bytes: fs.readFileSync(path), executable: !!(fs.statSync(path).mode & 0o100) });
  }
  return files;
}

export function filterFiles(files: Files, keep: (path: string) => boolean): Files {
  return new Map([...files].filter(([path]) => keep(path)));
}

/** What lies under `folder`, by paths relative to it. */
export function filesUnder(files: Files, folder: string): Files {
  if (folder === '.') return files;
  const inside = [...files].filter(([path]) => path.startsWith(`${folder}/`));
  return new Map(inside.map(([path, entry]) => [path.slice(folder.length + 1), entry]));
}

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

/** Whether a file can be written: `same` if it is there already, `taken` if something else is in its way. */
export function checkDestination(folder: string, path: string, entry: FileEntry): 'free' | 'same' | 'taken' {
  if (parentsOf(path).some((parent) => statOf(join(folder, parent))?.isDirectory() === false)) return 'taken';
  const stats = statOf(join(folder, path));
  if (!stats) return 'free';
  if (stats.isSymbolicLink()) return fs.readlinkSync(join(folder, path)) === entry.link ? 'same' : 'taken';
  return stats.isFile() && entry.bytes?.equals(fs.readFileSync(join(folder, path))) ? 'same' : 'taken';
}

/** Writes new files only, all or none. Returns a function that removes them. */
export function writeFiles(files: Files, folder: string): () => void {
  const made: string[] = [];
  const undo = (): void => made.forEach((path) => fs.rmSync(path, { recursive: true, force: true }));
  const makeFolder = (path: string): void => {
    const first = fs.mkdirSync(path, { recursive: true });
    if (first) made.push(first);
  };
  // Links come last, so that nothing is written through one, even where names ignore case.
  const ordered = [...files].sort(([, a], [, b]) => Number(!a.bytes) - Number(!b.bytes));
  try {
    makeFolder(folder);
    for (const [name, entry] of ordered) {
      const path = join(folder, name);
      if (!entry.bytes) refuseLinkOut(folder, dirname(path));
      makeFolder(dirname(path));
      if (entry.bytes) fs.writeFileSync(path, entry.bytes, { flag: 'wx', mode: entry.executable ? 0o777 : 0o666 });
      else createLink(entry.link, path);
      made.push(path);
    }
  } catch (error) {
    undo();
    throw new UserError(`Cannot write to ${folder}: ${messageOf(error)}`, {
      hint: (error instanceof UserError && error.hint) || "Check the folder's permissions and the free space.",
      cause: error,
    });
  }
  return undo;
}

/** Fills a new folder beside `target` and then moves it there, so that `target` is never half made. */
export async function makeFolderWhole(target: string, fill: (folder: string) => unknown): Promise<void> {
  refuseStateLinkOut(target);
  const staging = `${target}.${process.pid}.odo-tmp`;
  try {
    // The name can be guessed, so something may have been left there.
    fs.rmSync(staging, { recursive: true, force: true });
    fs.mkdirSync(staging, { recursive: true });
    await fill(staging);
    renameFile(staging, target);
  } catch (error) {
    // Another odo process has created it in the meantime.
    if (!hasCode(error, 'ENOTEMPTY', 'EEXIST')) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}
