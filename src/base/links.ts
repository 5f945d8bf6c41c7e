/** Where a path really leads. A cloned repository chooses its own symbolic links. */
import { lstatSync, realpathSync, symlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { hasCode, UserError } from './errors.js';
import { odoHomePath } from './home.js';
import { STATE_FOLDER } from './state-paths.js';
import { SYSTEM } from './system.js';

/** Resolves the links in a path as far as it exists. */
export function realLocation(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realLocation(parent), basename(absolute));
  }
}

/** Whether a path is the folder or lies below it. Compares the text only. */
export function isInFolder(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Whether some file system reads this name as `.git`: they may ignore case, a trailing dot or invisible characters. */
export function isGitFolderName(name: string): boolean {
  return /^(\.git|git~1)[. ]*(:.*)?$/i.test(name.replace(/\p{Cf}/gu, ''));
}

/** Whether a path ends up outside a folder, or in a `.git`, which holds the user's credentials and hooks. */
export function leadsOutOf(folder: string, path: string): boolean {
  const [top, real] = [realLocation(folder), realLocation(path)];
  return !isInFolder(real, top) || relative(top, real).split(sep).some(isGitFolderName);
}

/** For a file that odo reads or writes in a project on its own account. */
export function refuseLinkOut(folder: string, path: string): void {
  if (!leadsOutOf(folder, path)) return;
  throw new UserError(`${path} leads out of the project through a symbolic link, to ${realLocation(path)}.`, {
    hint: 'odo does not follow such a link. Remove it, or put a copy in its place.',
  });
}

export function createLink(target: string, path: string, system = SYSTEM): void {
  try {
    symlinkSync(target, path);
  } catch (error) {
    if (!system.isWindows || !hasCode(error, 'EPERM')) throw error;
    throw new UserError('The files include a symbolic link, which Windows does not let you create.', {
      hint: "Turn on Developer Mode in Windows' settings, or run odo as an administrator.",
      cause: error,
    });
  }
}

function mayBeLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return true;
  }
}

/** Applies `refuseLinkOut` to a path in a project's `.odo`. The links in `~/.odo` are the user's own. */
export function refuseStateLinkOut(path: string): void {
  if (!path.includes(STATE_FOLDER)) return;
  const names = resolve(path).split(sep);
  for (const [depth, name] of names.entries()) {
    if (name !== STATE_FOLDER) continue;
    // Each save comes here, and looking for a link is much quicker than resolving the paths.
    if (!names.some((_, end) => end >= depth && mayBeLink(names.slice(0, end + 1).join(sep)))) return;
    const state = names.slice(0, depth + 1).join(sep);
    const home = resolve(odoHomePath());
    if (state !== home && realLocation(dirname(state)) !== realLocation(dirname(home)))
      refuseLinkOut(dirname(state), path);
  }
}
