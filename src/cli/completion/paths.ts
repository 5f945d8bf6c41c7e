import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The paths that start with what is typed, folders ending in a slash. For bash, whose `complete -C` offers none. */
export function pathsStartingWith(typed: string, kind: 'file' | 'folder'): string[] {
  const parent = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(parent.length);
  const folder = parent.startsWith('~/') ? join(homedir(), parent.slice(2)) : parent || '.';
  const isFolder = (name: string): boolean => !!statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory();
  try {
    return readdirSync(folder)
      .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')) && !/\p{Cc}/u.test(name))
      .map((name) => parent + name + (isFolder(name) ? '/' : ''))
      .filter((path) => kind === 'file' || path.endsWith('/'));
  } catch {
    return [];
  }
}
