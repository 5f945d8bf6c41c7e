import * as fs from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { hasCode } from '../../base/errors.js';
import { VANISHED } from '../unreadable.js';

export const GIT_FOLDER = '.git';

/** Where the parts of a repository are. All paths are absolute. */
export interface GitLocation {
  /** The top folder of the working tree. */
  top: string;
  /** Holds the index. For a worktree or a submodule it is not `.git`, which is then a file that names it. */
  gitFolder: string;
  /** Holds the configuration and `info/exclude`, which all worktrees share. */
  commonFolder: string;
}

/** The content of a regular file. Like git, this treats a file that cannot be read as absent. */
export function readGitFile(path: string): Buffer | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(path) : undefined;
  } catch (error) {
    if (hasCode(error, ...VANISHED, 'EACCES', 'EPERM')) return undefined;
    throw error;
  }
}

/** The repository whose top this folder is. */
export function repositoryAt(top: string): GitLocation | undefined {
  const marker = join(top, GIT_FOLDER);
  if (!fs.existsSync(marker)) return undefined;
  const named = /^gitdir: (.+)/.exec(readGitFile(marker)?.toString() ?? '')?.[1];
  const gitFolder = resolve(top, named ?? GIT_FOLDER);
  if (!fs.existsSync(join(gitFolder, 'HEAD'))) return undefined;
  const common = readGitFile(join(gitFolder, 'commondir'))?.toString().trim();
  return { top, gitFolder, commonFolder: resolve(gitFolder, common ?? '') };
}

/** The nearest repository at or above a folder. The search ends where git's does. */
export function repositoryAround(folder: string): GitLocation | undefined {
  const here = repositoryAt(folder);
  const parent = dirname(folder);
  if (here || parent === folder || !fs.existsSync(folder)) return here;
  const { GIT_CEILING_DIRECTORIES = '', GIT_DISCOVERY_ACROSS_FILESYSTEM = '' } = process.env;
  if (GIT_CEILING_DIRECTORIES.split(delimiter).some((ceiling) => ceiling && resolve(ceiling) === parent))
    return undefined;
  const sameDisk = fs.statSync(parent).dev === fs.statSync(folder).dev;
  return sameDisk || isTrue(GIT_DISCOVERY_ACROSS_FILESYSTEM) ? repositoryAround(parent) : undefined;
}

export const isTrue = (gitBoolean: string): boolean => !/^(false|no|off|0|)$/i.test(gitBoolean);
