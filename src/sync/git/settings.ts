import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { SYSTEM } from '../../base/system.js';
import { isTrue, type GitLocation } from './location.js';

/** The part of git's configuration that decides which files are ignored. */
export interface GitSettings {
  ignoreCase: boolean;
  /** Git stores names in Unicode's composed form, while macOS may list them decomposed. */
  precomposeUnicode: boolean;
  excludesFile: string;
  /** The configuration files that set any of this, or include another file. */
  origins: string[];
}

const KEYS = String.raw`^(core\.(excludesfile|ignorecase|precomposeunicode)|include(if\..*)?\.path)$`;

const userGitFolder = (): string => join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git');

/** The files in which a setting may appear later. */
export function usualConfigFiles({ gitFolder, commonFolder }: GitLocation): string[] {
  const { GIT_CONFIG_GLOBAL } = process.env;
  const global = GIT_CONFIG_GLOBAL
    ? [GIT_CONFIG_GLOBAL]
    : [join(homedir(), '.gitconfig'), join(userGitFolder(), 'config')];
  return [...global, join(commonFolder, 'config'), join(gitFolder, 'config.worktree')];
}

/** @param git returns the output of a git command, or nothing if it failed */
export function readGitSettings(top: string, git: (args: string[]) => string | undefined): GitSettings {
  const values = new Map<string, string>();
  const origins = new Set<string>();
  const output = git(['config', '-z', '--show-origin', '--get-regexp', KEYS]) ?? '';
  // A key with no value is true.
  for (const [, origin = '', key = '', value = 'true'] of output.matchAll(/([^\0]*)\0([^\0\n]*)(?:\n([^\0]*))?\0/g)) {
    values.set(key, value);
    if (origin.startsWith('file:')) origins.add(resolve(top, origin.slice('file:'.length)));
  }
  let excludesFile = values.get('core.excludesfile') ?? join(userGitFolder(), 'ignore');
  if (excludesFile.startsWith('~/')) excludesFile = join(process.env.HOME ?? homedir(), excludesFile.slice(2));
  else if (/^[~%]/.test(excludesFile)) excludesFile = git(['config', '--path', 'core.excludesfile'])?.trim() ?? '';
  return {
    ignoreCase: isTrue(values.get('core.ignorecase') ?? ''),
    precomposeUnicode: SYSTEM.decomposesNames && isTrue(values.get('core.precomposeunicode') ?? ''),
    excludesFile: resolve(top, excludesFile),
    origins: [...origins],
  };
}
